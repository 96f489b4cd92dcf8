package io.stillframe.server.internal.cli;

import java.time.Duration;
import java.util.function.LongSupplier;

/**
 * Collects garbage once after much was deleted, since an idle JVM would keep that memory for ever. A peer can fill and
 * empty its state at will, so these pauses get at most a hundredth of the time.
 */
final class MemoryRelease {
    private static final long LEAST_FALL_BYTES = 16 << 20;
    /** For the deletion to end, and for the views that hold the old state to be replaced. */
    private static final long SETTLE = Duration.ofSeconds(4).toNanos();

    private static final long LONGEST_WAIT = Duration.ofSeconds(12).toNanos();
    private static final long LEAST_REST = Duration.ofSeconds(10).toNanos();
    private static final int REST_PER_PAUSE = 100;

    private final LongSupplier clock;
    private final Runnable collect;
    private long peak;
    private long previous;
    private boolean due;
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
        if (stateBytes < previous) {
            fellAt = now;
        }
        previous = stateBytes;
        peak = Math.max(peak, stateBytes);
        if (!due) {
            dueSince = now;
        }
        due = peak - stateBytes >= Math.max(LEAST_FALL_BYTES, peak / 8);
        if (due && now - restsUntil >= 0 && (now - fellAt >= SETTLE || now - dueSince >= LONGEST_WAIT)) {
            collect.run();
            long end = clock.getAsLong();
            restsUntil = end + Math.max(LEAST_REST, REST_PER_PAUSE * (end - now));
            peak = stateBytes;
            due = false;
        }
    }
}
