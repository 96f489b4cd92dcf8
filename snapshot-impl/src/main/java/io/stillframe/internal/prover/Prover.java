package io.stillframe.internal.prover;

import io.stillframe.StillframeException;
import io.stillframe.internal.proof.ProofDocument;
import io.stillframe.internal.safety.Challenge;
import io.stillframe.internal.safety.Signatures;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.wire.MalformedException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the requests for proofs, and answers them once n - f members have signed one view under their challenge.
 *
 * <p>A challenge goes with each nonce until it is answered, and later requests wait for the next. So a member whose
 * nonces reach its peers an epoch apart still gets all their signatures on the same one.
 */
public final class Prover {
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record WaitingProof(byte[] digest, long arrivedAt, CompletableFuture<SignedView> answer) {}

    private final Cluster cluster;
    private final int me;

    private final Deque<WaitingProof> next = new ArrayDeque<>();
    private @Nullable OpenChallenge current;
    private long signaturesChecked;

    /** One challenge, from when it is first sent until it is answered. */
    private final class OpenChallenge {
        final List<WaitingProof> requests;
        final ChallengeTree tree;
        final long firstNonce;
        long lastNonce;
        /** For each member, its latest signatures, by the stamps of their views so as to keep no state alive. */
        final List<Map<List<Stamp>, ProofDocument.SignedEndorsement>> signed =
                Stream.<Map<List<Stamp>, ProofDocument.SignedEndorsement>>generate(LinkedHashMap::new)
                        .limit(cluster.n())
                        .toList();

        final long[] checked = new long[cluster.n()];
        /** How many of the requests, which are in order of arrival, have expired. */
        int expired;

        OpenChallenge(List<WaitingProof> requests, long nonce) {
            this.requests = requests;
            this.tree = new ChallengeTree(
                    requests.stream().map(WaitingProof::digest).toList());
            this.firstNonce = nonce;
        }
    }

    public Prover(Cluster cluster, int me) {
        this.cluster = cluster;
        this.me = me;
    }

    /** Takes a request, by its digest. */
    public void request(byte[] digest, long arrivedAt, CompletableFuture<SignedView> answer) {
        next.add(new WaitingProof(digest, arrivedAt, answer));
    }

    public int waiting() {
        return next.size() + (current == null ? 0 : current.requests.size() - current.expired);
    }

    /** When the oldest request arrived, or the largest long if none waits. */
    public long oldest() {
        return current != null
                ? current.requests.get(current.expired).arrivedAt()
                : next.isEmpty() ? Long.MAX_VALUE : next.element().arrivedAt();
    }

    /** Issues the challenge that goes with a new nonce, if any request waits. */
    public @Nullable Hash issueChallenge(long nonce) {
        if (current == null && !next.isEmpty()) {
            current = new OpenChallenge(List.copyOf(next), nonce);
            next.clear();
        }
        if (current == null) {
            return null;
        }
        current.lastNonce = nonce;
        return current.tree.root();
    }

    /**
     * Counts a member's endorsements under one nonce. Throws {@link MalformedException} if they needed signatures and
     * lack good ones: otherwise a liar could end each epoch with its endorsement, and leave the proof one short.
     *
     * @return how many signatures it checked beyond the two for each nonce that are usual
     */
    public long count(int endorser, List<View> views, long nonce, Signatures signatures) {
        OpenChallenge open = current;
        if (open == null || nonce < open.firstNonce || nonce > open.lastNonce) {
            return 0;
        }
        if (signatures.ofViews().size() != views.size()) {
            throw new MalformedException("an endorsement under a challenge is not signed");
        }
        long usual = Math.max(open.checked[endorser], 2 * (open.lastNonce - open.firstNonce + 1));
        for (int i = 0; i < views.size() && current != null; i++) {
            View view = views.get(i);
            record(
                    open,
                    view.stamps(),
                    new ProofDocument.SignedEndorsement(
                            endorser, signatures.time(), signatures.ofViews().get(i)));
            answerIfSigned(open, view);
        }
        return Math.max(0, open.checked[endorser] - usual);
    }

    private void record(OpenChallenge open, List<Stamp> view, ProofDocument.SignedEndorsement signed) {
        int endorser = signed.member();
        Map<List<Stamp>, ProofDocument.SignedEndorsement> latest = open.signed.get(endorser);
        ProofDocument.SignedEndorsement known = latest.remove(view);
        if (known != null) {
            latest.put(view, known);
            return;
        }
        if (endorser != me) {
            signaturesChecked++;
            open.checked[endorser]++;
            byte[] statement = new Challenge(open.tree.root(), signed.time()).statement(cluster, endorser, view);
            if (!cluster.keys().get(endorser).verify(statement, signed.signature())) {
                throw new MalformedException("an endorsement has a false signature");
            }
        }
        latest.put(view, signed);
        if (latest.size() > 2 * cluster.n() + 8) {
            latest.remove(latest.keySet().iterator().next());
        }
    }

    private void answerIfSigned(OpenChallenge open, View view) {
        List<Stamp> stamps = view.stamps();
        List<ProofDocument.SignedEndorsement> signatures = open.signed.stream()
                .map(latest -> latest.get(stamps))
                .filter(Objects::nonNull)
                .limit(cluster.quorum())
                .toList();
        if (signatures.size() == cluster.quorum() && view.hasStates()) {
            current = null;
            for (int i = open.expired; i < open.requests.size(); i++) {
                open.requests.get(i).answer().complete(new SignedView(view, signatures, open.tree.path(i)));
            }
        }
    }

    /** Fails the requests that arrived by the given time. */
    public void fail(String cause, long arrivedBy) {
        while (waiting() > 0 && oldest() <= arrivedBy) {
            WaitingProof request = current == null ? next.remove() : current.requests.get(current.expired++);
            current = current != null && current.expired == current.requests.size() ? null : current;
            request.answer()
                    .completeExceptionally(new StillframeException(StillframeException.Reason.UNAVAILABLE, cause));
        }
    }

    public long signaturesChecked() {
        return signaturesChecked;
    }
}
