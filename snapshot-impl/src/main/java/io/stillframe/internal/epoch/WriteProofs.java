package io.stillframe.internal.epoch;

import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.prover.Prover;
import io.stillframe.internal.prover.SignedView;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Asks for the proofs of writes: for each, a signed view that has it. {@link WriteQueue} keeps it from being overwritten. */
final class WriteProofs {
    /** The proof of one write. */
    private static final class PendingProof {
        final CompletableFuture<SignedView> result = new CompletableFuture<>();
        private final PendingWrite write;
        private final ProofRequest request;
        private boolean asking;

        private PendingProof(PendingWrite write, ProofRequest request) {
            this.write = write;
            this.request = request;
        }
    }

    private final int me;
    private final Prover prover;
    private final List<PendingProof> pending = new ArrayList<>();

    /** The time of the latest call. */
    private long now;

    WriteProofs(int me, Prover prover) {
        this.me = me;
        this.prover = prover;
    }

    /** Begins the proof of a write that was applied. Completing its result in any way ends it. */
    CompletableFuture<SignedView> add(PendingWrite write, ProofRequest request) {
        PendingProof proof = new PendingProof(write, request);
        pending.add(proof);
        return proof.result;
    }

    /** Shows each applied write that still waits for its proof. */
    void forEachUnproved(Consumer<PendingWrite> action) {
        pending.stream().filter(proof -> !proof.result.isDone()).forEach(proof -> action.accept(proof.write));
    }

    /** Asks for the proofs of the writes that the next Collect carries, so that one epoch serves for both. */
    void request(long showable, long now) {
        this.now = now;
        pending.removeIf(proof -> proof.result.isDone());
        for (PendingProof proof : pending) {
            if (!proof.asking && proof.write.timestamp <= showable) {
                ask(proof);
            }
        }
    }

    private void ask(PendingProof proof) {
        proof.asking = true;
        CompletableFuture<SignedView> answer = new CompletableFuture<>();
        prover.request(proof.request.digest(), now, answer);
        var unused = answer.whenComplete((signed, failure) -> {
            if (signed == null) {
                proof.result.completeExceptionally(failure);
            } else if (signed.view().stamp(me).timestamp() >= proof.write.timestamp) {
                proof.result.complete(signed);
            } else if (!proof.result.isDone()) {
                // Peers that do not wait for this member may sign a view without its newest stamp.
                ask(proof);
            }
        });
    }
}
