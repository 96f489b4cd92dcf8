package io.stillframe.internal.epoch;

import io.stillframe.StillframeException;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.prover.SignedView;
import io.stillframe.internal.request.Change;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A client's write, from its arrival to its answer. */
final class PendingWrite {
    /** How far it has come. */
    enum Stage {
        QUEUED,
        /** It was applied or refused at a timestamp, and waits for a fresh view that reaches that. */
        DECIDED,
        /** It waits only for its proof. */
        CERTIFIED
    }

    /** Empty if it deletes a prefix. */
    final List<Change> changes;

    final @Nullable String prefix;
    final @Nullable ProofRequest proofRequest;
    final long bytes;
    final long work;
    final long arrivedAt;
    final CompletableFuture<Written> answer;

    Stage stage = Stage.QUEUED;

    /** How many segments it set or emptied. */
    int entries;

    long timestamp;
    long nonce;

    @Nullable
    StillframeException refusal;

    @Nullable
    CompletableFuture<SignedView> proof;

    PendingWrite(
            List<Change> changes,
            @Nullable String prefix,
            long bytes,
            @Nullable ProofRequest proofRequest,
            long arrivedAt,
            CompletableFuture<Written> answer) {
        this.changes = changes;
        this.prefix = prefix;
        this.proofRequest = proofRequest;
        this.bytes = bytes;
        this.work = WriteLoad.work(bytes, size());
        this.arrivedAt = arrivedAt;
        this.answer = answer;
    }

    /** How many names or prefixes it has. */
    int size() {
        return Math.max(1, changes.size());
    }
}
