package io.stillframe.server.internal.http;

import io.stillframe.StillframeException;
import io.stillframe.internal.proof.PageRange;
import io.stillframe.internal.proof.ProofDocument;
import io.stillframe.internal.proof.ProofEncoder;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.prover.SignedView;
import io.stillframe.internal.trust.Cluster;
import io.vertx.core.WorkerExecutor;
import org.jspecify.annotations.Nullable;

/** Adds proofs to answers. A liar can make its part of one proof megabytes long, so large ones are made on a worker. */
final class ProvedReplies {
    static final long BYTES_ON_LOOP = 32 << 10;

    /** The largest proof of one object or one write. */
    static final long MAX_BYTES = 48 << 20;

    /** A view with its signatures, and what they were asked for. */
    record Proving(ProofRequest request, SignedView signed) {}

    private final Cluster cluster;
    private final HeldViews held;
    private final MemoryBudget budget;
    private final WorkerExecutor worker;

    ProvedReplies(Cluster cluster, HeldViews held, MemoryBudget budget, WorkerExecutor worker) {
        this.cluster = cluster;
        this.held = held;
        this.budget = budget;
        this.worker = worker;
    }

    /** The usual answer with its proof as one more field; or null if the proof would take more than about so many bytes. */
    @Nullable
    ResponseBody attach(ResponseBody usual, Proving proving, PageRange page, long maxBytes) {
        ProofDocument proof = proving.signed().prove(cluster, proving.request(), page, maxBytes);
        return proof == null ? null : usual.withField("proof", ProofEncoder.encode(proof));
    }

    /**
     * Sends an answer that is not paged.
     *
     * @param applied for a write, the words that say that it took effect
     */
    void send(Exchange exchange, ResponseBody usual, Proving proving, @Nullable String applied) {
        ResponseBody small = attach(usual, proving, PageRange.WHOLE, BYTES_ON_LOOP);
        if (small != null) {
            exchange.send(small, proving.signed().view(), held);
            return;
        }
        // Reserving some memory for each task bounds the worker's queue.
        reserve(HttpLimits.PIECE_BYTES, applied);
        worker.executeBlocking(() -> attach(usual, proving, PageRange.WHOLE, MAX_BYTES), false)
                .onComplete(made -> {
                    budget.release(HttpLimits.PIECE_BYTES);
                    exchange.run(() -> {
                        ResponseBody body = made.result();
                        if (body == null) {
                            throw failure(made.failed() ? Problem.of(made.cause()) : tooLarge(), applied);
                        }
                        reserve(body.copiedBytes(), applied);
                        exchange.send(body, proving.signed().view(), held)
                                .onComplete(sent -> budget.release(body.copiedBytes()));
                    });
                });
    }

    static Problem tooLarge() {
        return new Problem(413, "the proof would be larger than " + (MAX_BYTES >> 20) + " MiB");
    }

    private void reserve(long bytes, @Nullable String applied) {
        try {
            budget.take(bytes);
        } catch (Problem full) {
            throw failure(full, applied);
        }
    }

    /** A client repeats a write that got 429, so one that took effect must not get that. */
    private static Problem failure(Problem problem, @Nullable String applied) {
        return applied == null
                ? problem
                : new Problem(503, StillframeException.Outcome.UNKNOWN, applied + ", but " + problem.getMessage());
    }
}
