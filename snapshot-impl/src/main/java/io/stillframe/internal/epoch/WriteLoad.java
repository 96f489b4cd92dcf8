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

    /** A second's work for even a slow cluster. The recent rate can be far lower, as small writes do not use it up. */
    private static final double ASSUMED_RATE = 5e6;

    private final long deadline;
    private final double leastRoom;
    private long waiting;
    private long since;
    /** The work of the recent writes, and the time that they took. Both fade over a deadline. */
    private double recentWork;

    private double recentNanos;

    WriteLoad(Duration deadline) {
        this.deadline = deadline.toNanos();
        this.leastRoom = Math.max(Limits.BATCH_BYTES, ASSUMED_RATE * (double) this.deadline / 1e9);
    }

    static long work(long bytes, int entries) {
        return bytes + entries * Work.LEAF;
    }

    /** Throws {@link StillframeException} if a write should be shed. One always fits when none waits. */
    void check(long work, long now) {
        double perDeadline = recentWork / (recentNanos + (double) (now - since) + 1) * (double) deadline;
        double room = Math.min(Math.max(BACKLOG * perDeadline, leastRoom), (double) Bounds.QUEUED_WRITE_BYTES);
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
