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

    /** The work in a second that a cluster is credited with until it has been tried: light use shows a far lower rate. */
    private static final double ASSUMED_RATE = 5e6;

    private final long deadline;
    private final double untriedRoom;
    private long waiting;
    private long since;
    /** Whether a write has failed since all that waited were last answered. */
    private boolean failing;
    /** Whether the last batch alone took longer than a whole backlog may. */
    private boolean slow;

    /** The work of the recent writes, and the time that they took. Both fade over a deadline. */
    private double recentWork;

    private double recentNanos;

    WriteLoad(Duration deadline) {
        this.deadline = deadline.toNanos();
        this.untriedRoom = Math.max(Limits.BATCH_BYTES, ASSUMED_RATE * (double) this.deadline / 1e9);
    }

    static long work(long bytes, int entries) {
        return bytes + entries * Work.LEAF;
    }

    /** Throws {@link StillframeException} if a write should be shed. One always fits when none waits. */
    void check(long work, long now) {
        double perDeadline = recentWork / (recentNanos + (double) (now - since) + 1) * (double) deadline;
        // The rate of small writes says little about large ones, so a batch may wait behind another if the deadline
        // allows.
        double leastRoom = failing || slow
                ? Limits.BATCH_BYTES
                : recentWork >= Limits.BATCH_BYTES
                        ? Math.min(untriedRoom, 2.0 * work(Limits.BATCH_BYTES, Limits.BATCH_ENTRIES))
                        : untriedRoom;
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
        slow = now > since ? (double) (now - since) > BACKLOG * (double) deadline : slow;
        since = now;
        waiting -= work;
        failing &= waiting > 0;
    }

    /** Takes back a write that was refused for another reason than time. */
    void shed(long work) {
        waiting -= work;
    }

    void failed(long work) {
        failing = true;
        waiting -= work;
    }
}
