package io.stillframe.client.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.Deletion;
import io.stillframe.Listing;
import io.stillframe.Receipt;
import io.stillframe.Segment;
import io.stillframe.Snapshot;
import io.stillframe.Snapshots;
import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Outcome;
import io.stillframe.StillframeException.Reason;
import io.stillframe.internal.json.JsonReader;
import io.stillframe.internal.json.Printable;
import io.stillframe.internal.proof.CheckedProof;
import io.stillframe.internal.proof.ProofChecker;
import io.stillframe.internal.proof.ProofDocument;
import io.stillframe.internal.proof.ProofParser;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.proof.TrustedCluster;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.typed.Backend;
import io.stillframe.internal.typed.Threads;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** One member that is not trusted. Each answer is taken from its proof, under a fresh nonce, so the member can only refuse. */
public final class VerifyingBackend implements Backend {
    /** A scan in pages gets one timeout, and one more for each this many bytes that have been proved. */
    private static final long BYTES_PER_TIMEOUT = 16 << 20;

    /** The parts of an answer that are read. Only the proof is believed. */
    private record Answer(ProofDocument proof, Map<String, Long> numbers, String cursor) {}

    private final RawClient client;
    private final TrustedCluster cluster;
    private final int writer;

    private VerifyingBackend(RawClient client, TrustedCluster cluster, int writer) {
        this.writer = writer;
        this.client = client;
        this.cluster = cluster;
    }

    /** Takes the number of the first member, to which writes go; or -1 if that is not known, and then there are none. */
    public static Failover<VerifyingBackend> of(List<RawClient> members, TrustedCluster cluster, int writer) {
        return new Failover<>(members.stream()
                .map(member -> new VerifyingBackend(member, cluster, writer))
                .toList());
    }

    @Override
    public CompletableFuture<Snapshot<String>> scan(String object) {
        return scan(Selection.Named.of(List.of(object))).thenApply(objects -> objects.get(object));
    }

    @Override
    public CompletableFuture<Snapshots<String>> scan(Selection selection) {
        return prove(selection, ProofRequest.freshNonce()).thenApply(CheckedProof::objects);
    }

    @Override
    public CompletableFuture<Listing> list(Selection.Prefixed selection) {
        return scan(selection).thenApply(HttpBackend::listing);
    }

    /** Its events are not proved, so {@link RepeatedScan} takes them only as hints. */
    @Override
    public CompletableFuture<Void> watch(Selection selection, Backend.Feed feed) {
        return new HttpBackend(client).watch(selection, feed);
    }

    /** One proof of a whole selection, however many pages it comes in. */
    public CompletableFuture<CheckedProof> prove(Selection selection, String nonce) {
        return new PagedProof(new ProofRequest(nonce, selection, ProofRequest.ALL_MEMBERS))
                .fetch(RawClient.query(selection) + "&proof=" + Names.encode(nonce), null);
    }

    private final class PagedProof {
        private final ProofRequest request;
        /** The pages so far, joined in runs of 1, 2, 4 and so on. Each page repeats whole paths, which a liar can make long. */
        private final Deque<ProofDocument> runs = new ArrayDeque<>();

        private int pages;
        private final long began = System.nanoTime();
        private @Nullable CheckedProof first;
        private long bytes;

        PagedProof(ProofRequest request) {
            this.request = request;
        }

        CompletableFuture<CheckedProof> fetch(String query, @Nullable String from) {
            return client.get("/v1/objects?" + query)
                    .thenComposeAsync(
                            body -> refusing(Outcome.NOT_APPLIED, () -> add(read(body), from)), Threads.RESULTS);
        }

        private CompletableFuture<CheckedProof> add(Answer answer, @Nullable String from) {
            CheckedProof page = ProofChecker.check(cluster, answer.proof(), request, from);
            first = first == null ? page : first;
            if (first.relationTo(page) != CheckedProof.Relation.SAME) {
                throw new StillframeException(Reason.INVALID, "its pages are not of one instant");
            }
            ProofDocument run = answer.proof();
            for (int size = ++pages; size % 2 == 0; size /= 2) {
                run = ProofDocument.join(List.of(runs.removeLast(), run));
            }
            runs.add(run);
            String next = answer.proof().page().before();
            if (next == null) {
                return CompletableFuture.completedFuture(
                        from == null ? page : ProofChecker.check(cluster, ProofDocument.join(List.copyOf(runs))));
            }
            page.objects()
                    .objects()
                    .values()
                    .forEach(object -> object.segments()
                            .forEach(segment -> bytes += object.object().length()
                                    + segment.orElse("").length()));
            if (runs.stream().mapToLong(ProofDocument::heapBytes).sum() > ProofParser.maxBytes()) {
                throw new StillframeException(Reason.INVALID, ProofParser.TOO_LARGE);
            }
            if (System.nanoTime() - began > client.timeout().toNanos() * (1 + (double) bytes / BYTES_PER_TIMEOUT)) {
                throw new StillframeException(Reason.INVALID, "its pages come too slowly");
            }
            return fetch("cursor=" + Names.encode(answer.cursor()), next);
        }
    }

    @Override
    public CompletableFuture<Receipt> write(List<Change> changes) {
        String nonce = ProofRequest.freshNonce();
        return send(changes, nonce)
                .thenApply(answer ->
                        refusing(Outcome.UNKNOWN, () -> receipt(answer, checkWrite(answer, changes, nonce))));
    }

    /** Writes, and returns the proof that the member's segments then held what was written. */
    public CompletableFuture<CheckedProof> write(List<Change> changes, String nonce) {
        return send(changes, nonce)
                .thenApply(answer -> refusing(Outcome.UNKNOWN, () -> checkWrite(answer, changes, nonce)));
    }

    private CompletableFuture<Answer> send(List<Change> changes, String nonce) {
        return write("POST", "/v1/updates?proof=" + Names.encode(nonce), HttpBackend.batch(changes));
    }

    private CompletableFuture<Answer> write(String method, String path, byte @Nullable [] body) {
        if (writer < 0 || writer >= cluster.n()) {
            throw new StillframeException(
                    Reason.INVALID,
                    "the cluster file does not say which member " + client.url()
                            + " is, so a write there cannot be checked: give its number");
        }
        return client.send(method, path, body)
                .thenApplyAsync(answer -> refusing(Outcome.UNKNOWN, () -> read(answer)), Threads.RESULTS);
    }

    private CheckedProof checkWrite(Answer answer, List<Change> changes, String nonce) {
        CheckedProof proof = checkWhole(answer, ProofRequest.ofWrite(nonce, changes, writer));
        long version = receipt(answer, proof).version();
        for (Change change : changes) {
            Segment<String> segment =
                    proof.objects().get(change.name()).segments().get(0);
            byte[] value = change.value();
            if (value == null
                    ? !segment.isEmpty()
                    : segment.version() != version || !segment.orElse("").equals(new String(value, UTF_8))) {
                throw new StillframeException(
                        Reason.INVALID, "its proof does not show what was written to " + Printable.line(change.name()));
            }
        }
        return proof;
    }

    @Override
    public CompletableFuture<Deletion> deletePrefix(String prefix) {
        String nonce = ProofRequest.freshNonce();
        Selection selection = new Selection.Prefixed(prefix);
        return write("DELETE", "/v1/objects?" + RawClient.query(selection) + "&proof=" + nonce, null)
                .thenApply(answer -> refusing(Outcome.UNKNOWN, () -> {
                    CheckedProof proof = checkWhole(answer, new ProofRequest(nonce, selection, writer));
                    if (!proof.objects().objects().isEmpty()) {
                        throw new StillframeException(Reason.INVALID, "its proof shows segments under the prefix");
                    }
                    return new Deletion(
                            answer.numbers().getOrDefault("deleted", 0L).intValue(), receipt(answer, proof));
                }));
    }

    private CheckedProof checkWhole(Answer answer, ProofRequest request) {
        if (answer.proof().page().before() != null) {
            throw new StillframeException(Reason.INVALID, "its proof covers only a part of the write");
        }
        return ProofChecker.check(cluster, answer.proof(), request, null);
    }

    private Receipt receipt(Answer answer, CheckedProof proof) {
        long version = answer.numbers().getOrDefault("version", Long.MAX_VALUE);
        if (version > proof.objects().clock().get(writer)) {
            throw new StillframeException(Reason.INVALID, "its proof is older than the write");
        }
        return new Receipt(writer, version, proof.objects().clock());
    }

    private static Answer read(byte[] body) {
        var found = new Object() {
            @Nullable
            ProofDocument proof;

            String cursor = "";
        };
        Map<String, Long> numbers = new HashMap<>();
        JsonReader in = new JsonReader(body);
        in.object(key -> {
            switch (key) {
                case "proof" -> found.proof = ProofParser.read(in);
                case "cursor" -> found.cursor = in.string();
                case "version", "deleted" -> numbers.put(key, in.natural());
                default -> ResponseParser.raw(in);
            }
        });
        if (found.proof == null) {
            throw new StillframeException(Reason.INVALID, "it has no proof");
        }
        return new Answer(found.proof, numbers, found.cursor);
    }

    /** A false answer counts as no answer. */
    private <T> T refusing(Outcome outcome, Supplier<T> check) {
        try {
            return check.get();
        } catch (StillframeException lie) {
            throw new StillframeException(
                    Reason.UNAVAILABLE, outcome, "the answer of " + client.url() + " is refused: " + lie.getMessage());
        }
    }
}
