package io.stillframe.internal.epoch;

import io.stillframe.StillframeException;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.state.Work;
import io.stillframe.internal.trust.Limits;
import java.time.Duration;

/**
 * Sheds the writes that could not be answered well within the deadline. Taking them on would only make the ones behind
 * them late too, and waste the work on all that expire.
 */
final class WriteLoad {
    /** The part of the deadline that the writes ahead of a new one may take. */
    private static final double BACKLOG = 0.4;

    private final long deadline;
    private long waiting;
    private long since;
    /** The work of the recent writes, and the time that they took. Both fade over a deadline. */
    private double recentWork;

    private double recentNanos;

    WriteLoad(Duration deadline) {
        this.deadline = deadline.toNanos();
    }

    static long work(long bytes, int entries) {
        return bytes + entries * Work.LEAF;
    }

    /** Throws {@link StillframeException} if a write should be shed. Two batches always fit: one runs, and one is ready. */
    void check(long work, long now) {
        double perDeadline = recentWork / (recentNanos + (double) (now - since) + 1) * (double) deadline;
        double room =
                Math.min(Math.max(BACKLOG * perDeadline, 2.0 * Limits.BATCH_BYTES), (double) Bounds.QUEUED_WRITE_BYTES);
        if (waiting > 0 && (double) (waiting + work) > room) {
            throw new StillframeException(
                    StillframeException.Reason.OVERLOADED,
                    (waiting >> 10) + " KiB of writes are already waiting, so this one would not finish in time");
        }
    }

    void begin(long work, long now) {
        since = waiting == 0 ? now : since;
        waiting += work;
    }

    void answered(long work, long now) {
        double kept = StrictMath.exp((double) (since - now) / (double) deadline);
        recentWork = recentWork * kept + (double) work;
        recentNanos = recentNanos * kept + (double) (now - since);
        since = now;
        waiting -= work;
    }

    void failed(long work) {
        waiting -= work;
    }
}
