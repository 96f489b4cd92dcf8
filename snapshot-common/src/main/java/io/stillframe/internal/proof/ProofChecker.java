package io.stillframe.internal.proof;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.Segment;
import io.stillframe.Snapshot;
import io.stillframe.Snapshots;
import io.stillframe.StillframeException;
import io.stillframe.internal.json.Printable;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.request.Selection;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Checks a proof against a cluster's keys, and trusts nothing else. */
public final class ProofChecker {
    /** A path has at most one branch for each bit of a name. */
    private static final int MAX_DEPTH = 8 * Names.MAX_LENGTH;

    /** A branch whose sides are being read. */
    private static final class OpenBranch {
        final byte[] split;
        final byte[] high;
        byte @Nullable [] left;

        OpenBranch(byte[] split, byte[] high) {
            this.split = split;
            this.high = high;
        }
    }

    private final TrustedCluster cluster;
    private final ProofDocument proof;
    private final Coverage coverage;
    private final SortedMap<String, Map<Integer, Segment<String>>> found = new TreeMap<>(Names.ORDER);

    private ProofChecker(TrustedCluster cluster, ProofDocument proof) {
        this.cluster = cluster;
        this.proof = proof;
        this.coverage = new Coverage(proof.request(), proof.page());
    }

    /** Throws {@link StillframeException}, with the cause, unless the proof holds. */
    public static CheckedProof check(TrustedCluster cluster, ProofDocument proof) {
        return new ProofChecker(cluster, proof).check();
    }

    /** The same, for a proof that must answer this request. */
    public static CheckedProof check(
            TrustedCluster cluster, ProofDocument proof, ProofRequest asked, @Nullable String from) {
        if (!proof.request().nonce().equals(asked.nonce())) {
            throw refused("it was made under another nonce, so it may be old");
        }
        if (!proof.request().equals(asked) || !Objects.equals(proof.page().from(), from)) {
            throw refused("it covers other objects than those asked for");
        }
        return check(cluster, proof);
    }

    private CheckedProof check() {
        if (!proof.cluster().equals(cluster.id())) {
            throw refused("it is from cluster " + Printable.of(proof.cluster()) + ", not " + cluster.id());
        }
        if (proof.members().size() != cluster.n() || proof.request().owner() >= cluster.n()) {
            throw refused("it does not have the cluster's " + cluster.n() + " members");
        }
        List<byte[]> roots =
                IntStream.range(0, cluster.n()).mapToObj(this::hashTree).toList();
        List<Long> clock = proof.members().stream()
                .map(ProofDocument.PrunedState::timestamp)
                .toList();
        checkSignatures(
                cluster,
                proof.request(),
                proof.path(),
                proof.signatures(),
                Digests.view(cluster.n(), clock::get, roots::get));
        Snapshots<String> objects = objects(clock);
        // Otherwise a liar could send pages for ever.
        if (!proof.page().equals(PageRange.WHOLE) && objects.objects().isEmpty()) {
            throw refused("it is a page with no object");
        }
        return new CheckedProof(proof, roots, objects);
    }

    /** Hashes a member's tree, and checks that it shows exactly the subtrees that could hold a covered name. */
    private byte[] hashTree(int member) {
        Deque<OpenBranch> open = new ArrayDeque<>();
        byte[] low = Coverage.START;
        byte[] high = Coverage.END;
        Iterator<ProofNode> nodes = proof.members().get(member).tree().iterator();
        if (!nodes.hasNext()) {
            return new byte[Digests.BYTES];
        }
        while (nodes.hasNext() && open.size() <= MAX_DEPTH) {
            ProofNode node = nodes.next();
            checkPlace(member, node, low, high);
            if (node instanceof ProofNode.Split branch) {
                open.push(new OpenBranch(branch.firstOnRight(), high));
                high = branch.firstOnRight();
                continue;
            }
            byte[] hash = node instanceof ProofNode.Shown segment
                    ? Digests.segment(segment.name(), segment.version(), segment.value())
                    : ((ProofNode.Hidden) node).hash();
            while (!open.isEmpty() && open.element().left != null) {
                OpenBranch done = open.pop();
                hash = Digests.branch(Objects.requireNonNull(done.left), hash, done.split);
            }
            if (open.isEmpty() && nodes.hasNext()) {
                break;
            } else if (open.isEmpty()) {
                return hash;
            }
            open.element().left = hash;
            low = open.element().split;
            high = open.element().high;
        }
        throw refused("member " + member + "'s nodes are not one tree of at most " + MAX_DEPTH + " levels");
    }

    private void checkPlace(int member, ProofNode node, byte[] low, byte[] high) {
        boolean covered = coverage.overlaps(member, low, high);
        if (node instanceof ProofNode.Hidden hidden) {
            if (covered) {
                throw refused("it leaves out a part of member " + member + "'s segments that it claims to cover");
            }
            if (Arrays.equals(hidden.hash(), new byte[Digests.BYTES])) {
                throw refused("it writes an empty tree as a hash");
            }
            return;
        }
        byte[] name =
                node instanceof ProofNode.Shown segment ? segment.name() : ((ProofNode.Split) node).firstOnRight();
        if (!covered) {
            throw refused("it shows a part of member " + member + "'s segments that it does not cover");
        }
        // Neither side of a branch is empty.
        boolean tooLow = node instanceof ProofNode.Split ? !Coverage.below(low, name) : Coverage.below(name, low);
        if (tooLow || !Coverage.below(name, high)) {
            throw refused("member " + member + "'s names are out of order");
        }
    }

    private void read(int member, ProofNode.Shown segment) {
        // Any other segment is only a neighbour, which shows that a covered name is absent.
        if (coverage.contains(member, segment.name())) {
            String json = new String(segment.value(), UTF_8);
            found.computeIfAbsent(new String(segment.name(), UTF_8), name -> new HashMap<>(4))
                    .put(member, new Segment.Present<>(member, segment.version(), json, json));
        }
    }

    /** Throws {@link StillframeException} unless n - f members have signed a view, given by its hash, for this request. */
    public static void checkSignatures(
            TrustedCluster cluster,
            ProofRequest request,
            List<ProofDocument.Sibling> path,
            List<ProofDocument.SignedEndorsement> signatures,
            byte[] view) {
        int quorum = cluster.n() - cluster.f();
        if (signatures.size() < quorum) {
            throw refused("it has " + signatures.size() + " signatures, and needs " + quorum);
        }
        byte[] challenge = request.digest();
        for (ProofDocument.Sibling sibling : path) {
            challenge = sibling.onLeft()
                    ? Digests.pair(sibling.hash(), challenge)
                    : Digests.pair(challenge, sibling.hash());
        }
        int last = -1;
        for (ProofDocument.SignedEndorsement signed : signatures) {
            if (signed.member() <= last || signed.member() >= cluster.n()) {
                throw refused("its signers are not distinct members in rising order");
            }
            last = signed.member();
            if (!cluster.keys()
                    .get(last)
                    .test(Digests.statement(cluster.id(), last, view, challenge, signed.time()), signed.signature())) {
                throw refused("member " + last + " did not sign these values under this nonce");
            }
        }
    }

    private Snapshots<String> objects(List<Long> clock) {
        for (int member = 0; member < cluster.n(); member++) {
            for (ProofNode node : proof.members().get(member).tree()) {
                if (node instanceof ProofNode.Shown segment) {
                    read(member, segment);
                }
            }
        }
        if (proof.request().selection() instanceof Selection.Named named) {
            named.names().stream().filter(proof.page()::contains).forEach(name -> found.putIfAbsent(name, Map.of()));
        }
        int owner = proof.request().owner();
        List<Integer> members = owner == ProofRequest.ALL_MEMBERS
                ? IntStream.range(0, cluster.n()).boxed().toList()
                : List.of(owner);
        List<Long> shared = List.copyOf(clock);
        SortedMap<String, Snapshot<String>> objects = new TreeMap<>(Names.ORDER);
        found.forEach((name, segments) -> objects.put(
                name,
                new Snapshot<>(
                        name,
                        shared,
                        members.stream()
                                .map(member -> segments.getOrDefault(member, new Segment.Empty<>(member)))
                                .toList())));
        return new Snapshots<>(shared, objects);
    }

    static StillframeException refused(String cause) {
        return new StillframeException(StillframeException.Reason.INVALID, cause);
    }
}
