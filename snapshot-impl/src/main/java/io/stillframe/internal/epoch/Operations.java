package io.stillframe.internal.epoch;

import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Outcome;
import io.stillframe.StillframeException.Reason;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.safety.Certifier;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Limits;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** The clients' operations, from their arrival to their answer or their deadline. */
final class Operations {
    private record Queued(List<Change> changes, long bytes, long arrivedAt, CompletableFuture<Written> answer) {}

    /** A write that was applied or refused at a timestamp, and may be answered once a fresh view reaches that. */
    private record Decided(
            Queued write,
            long timestamp,
            long nonce,
            @Nullable StillframeException refusal) {}

    private record WaitingScan(long nonce, long arrivedAt, CompletableFuture<View> answer) {}

    private final int me;
    private final Duration deadline;
    private final String noQuorum;
    private final Certifier certifier;
    private final Deque<Queued> queued = new ArrayDeque<>();
    private final Deque<Decided> decided = new ArrayDeque<>();
    private final Deque<WaitingScan> scans = new ArrayDeque<>();
    private long queuedBytes;
    /** How many writers there were when writes were last answered. */
    private int writers;

    private long answeredAt = Bounds.LONG_AGO;

    Operations(Cluster cluster, int me, Duration deadline, Certifier certifier) {
        this.me = me;
        this.deadline = deadline;
        this.certifier = certifier;
        this.noQuorum = "no quorum of " + cluster.quorum() + " of the " + cluster.n() + " members within "
                + deadline.toMillis() + " ms";
    }

    int waiting() {
        return queued.size() + decided.size() + scans.size();
    }

    boolean hasScans() {
        return !scans.isEmpty();
    }

    boolean hasQueuedWrites() {
        return !queued.isEmpty();
    }

    /**
     * Whether more writes are about to come. Writers that were just answered tend to return at once, and one batch for all
     * costs half the signatures and syncs of two. A lone writer never waits.
     */
    boolean gathering(long now) {
        return !queued.isEmpty()
                && queued.size() < writers
                && now - answeredAt < Bounds.GATHER
                && now - Math.max(answeredAt, queued.getLast().arrivedAt()) < Bounds.GATHER_PAUSE;
    }

    /** Whether an operation is waiting only for an epoch, given the highest timestamp that a Collect can carry. */
    boolean needEpoch(long showable) {
        return !scans.isEmpty() || (!decided.isEmpty() && decided.element().timestamp() <= showable);
    }

    /** How long the oldest operation has waited. */
    long longestWait(long now) {
        long oldest = scans.isEmpty() ? now : scans.element().arrivedAt();
        oldest = Math.min(oldest, queued.isEmpty() ? now : queued.element().arrivedAt());
        return now
                - Math.min(
                        oldest,
                        decided.isEmpty() ? now : decided.element().write().arrivedAt());
    }

    void scan(CompletableFuture<View> answer, long now) {
        if (admit(0, answer)) {
            scans.add(new WaitingScan(certifier.nextNonce(), now, answer));
        }
    }

    void write(List<Change> changes, long bytes, CompletableFuture<Written> answer, long now) {
        if (admit(bytes, answer)) {
            queued.add(new Queued(changes, bytes, now, answer));
            queuedBytes += bytes;
        }
    }

    private boolean admit(long bytes, CompletableFuture<?> answer) {
        if (waiting() < Bounds.WAITING_OPERATIONS && queuedBytes + bytes <= Bounds.QUEUED_WRITE_BYTES) {
            return true;
        }
        answer.completeExceptionally(new StillframeException(
                Reason.OVERLOADED, waiting() + " operations with " + queuedBytes + " bytes are already waiting"));
        return false;
    }

    /** Applies as many queued writes as one delta can carry, and signs them with one stamp. */
    void seal(LocalWriter writer) {
        long bytes = 0;
        int entries = 0;
        while (!queued.isEmpty()) {
            bytes += queued.element().bytes();
            entries += queued.element().changes().size();
            if (bytes > Limits.BATCH_BYTES || entries > Limits.BATCH_ENTRIES) {
                break;
            }
            Queued write = dequeue();
            StillframeException refusal = null;
            try {
                writer.apply(write.changes());
            } catch (StillframeException e) {
                // A refusal reveals state that may not be durable yet, so it waits for a certified view too.
                refusal = e;
            }
            decided.add(new Decided(write, writer.timestamp(), certifier.nextNonce(), refusal));
        }
        writer.sign();
    }

    /** Answers the operations that the certified view is fresh enough for. */
    void answer(long now) {
        int waitingWrites = decided.size() + queued.size();
        View view = certifier.view();
        while (!scans.isEmpty() && certifier.freshFor(scans.element().nonce())) {
            scans.remove().answer().complete(view);
        }
        while (!decided.isEmpty()
                && certifier.freshFor(decided.element().nonce())
                && decided.element().timestamp() <= view.stamp(me).timestamp()) {
            Decided next = decided.remove();
            writers = waitingWrites;
            answeredAt = now;
            if (next.refusal() == null) {
                next.write().answer().complete(new Written(next.timestamp(), view));
            } else {
                next.write().answer().completeExceptionally(next.refusal());
            }
        }
    }

    /** Fails the operations whose deadline has passed. */
    void expire(boolean recovering, long now) {
        if (longestWait(now) >= deadline.toNanos()) {
            String cause = recovering ? "this member is still recovering its data from the others" : noQuorum;
            failScans(cause, now - deadline.toNanos());
            failWrites(Reason.UNAVAILABLE, cause, now - deadline.toNanos());
        }
    }

    /** Fails the scans that arrived by the given time. */
    void failScans(String cause, long arrivedBy) {
        while (!scans.isEmpty() && scans.element().arrivedAt() <= arrivedBy) {
            scans.remove().answer().completeExceptionally(new StillframeException(Reason.UNAVAILABLE, cause));
        }
    }

    /** Fails the writes that arrived by the given time. One that is already in a signed state may yet take effect. */
    void failWrites(Reason reason, String cause, long arrivedBy) {
        while (!decided.isEmpty() && decided.element().write().arrivedAt() <= arrivedBy) {
            Decided next = decided.remove();
            Outcome outcome = next.refusal() == null ? Outcome.UNKNOWN : Outcome.NOT_APPLIED;
            next.write().answer().completeExceptionally(new StillframeException(reason, outcome, cause));
        }
        while (!queued.isEmpty() && queued.element().arrivedAt() <= arrivedBy) {
            dequeue().answer().completeExceptionally(new StillframeException(reason, cause));
        }
    }

    private Queued dequeue() {
        Queued write = queued.remove();
        queuedBytes -= write.bytes();
        return write;
    }
}
