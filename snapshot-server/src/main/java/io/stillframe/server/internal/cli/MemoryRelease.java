package io.stillframe.server.internal.cli;

import io.stillframe.internal.rounds.Bounds;
import java.time.Duration;
import java.util.function.LongSupplier;

/**
 * Collects garbage once after much was deleted, since an idle JVM would keep that memory for ever. A peer can fill and
 * empty its state at will, so these pauses get at most a hundredth of the time.
 */
final class MemoryRelease {
    private static final long LEAST_FALL_BYTES = 16 << 20;
    /** A smaller fall in one second is ordinary traffic, and not a deletion that is still going on. */
    private static final long LEAST_STEP_BYTES = 1 << 20;
    /** Old states are kept for a while, for peers that were fetching them. */
    private static final long SETTLE = Bounds.PIN + Duration.ofSeconds(2).toNanos();

    private static final long LONGEST_WAIT = SETTLE + Duration.ofSeconds(5).toNanos();
    private static final long LEAST_REST = Duration.ofSeconds(10).toNanos();
    private static final int REST_PER_PAUSE = 100;

    private final LongSupplier clock;
    private final Runnable collect;
    private long peak;
    private long previous;
    private boolean due;
    private boolean collectedEarly;
    private long dueSince;
    private long fellAt;
    private long restsUntil;

    MemoryRelease(LongSupplier clock, Runnable collect) {
        this.clock = clock;
        this.collect = collect;
        this.restsUntil = clock.getAsLong();
    }

    /** Call it about once a second, with the size of all members' states. */
    void observe(long stateBytes) {
        long now = clock.getAsLong();
        if (previous - stateBytes >= LEAST_STEP_BYTES) {
            fellAt = now;
        }
        previous = stateBytes;
        peak = Math.max(peak, stateBytes);
        if (!due) {
            dueSince = now;
        }
        due = peak - stateBytes >= Math.max(LEAST_FALL_BYTES, peak / 8);
        boolean settled = now - fellAt >= SETTLE;
        if (due && now - restsUntil >= 0 && (settled || now - dueSince >= LONGEST_WAIT)) {
            collect.run();
            long end = clock.getAsLong();
            restsUntil = end + Math.max(LEAST_REST, REST_PER_PAUSE * (end - now));
            // A collection that came before the end of the deletion is followed by one more.
            collectedEarly = !settled && !collectedEarly;
            if (!collectedEarly) {
                peak = stateBytes;
            }
            due = false;
        }
    }
}
