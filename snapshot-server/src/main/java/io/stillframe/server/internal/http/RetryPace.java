package io.stillframe.server.internal.http;

import java.time.Duration;

/**
 * Says how long a connection is not read after a 429, so that clients which try again at once cost little. A refused body
 * must still be read and dropped, so the rest grows when such bodies come faster than a fixed rate.
 */
final class RetryPace {
    private static final long NANOS_PER_BYTE = 16;
    private static final long SHORTEST = Duration.ofMillis(500).toNanos();
    private static final long LONGEST = Duration.ofSeconds(4).toNanos();

    private final long shortest;
    private long droppedBy;

    RetryPace(Duration deadline, long now) {
        this.shortest = Math.min(deadline.toNanos() / 2, SHORTEST);
        this.droppedBy = now;
    }

    /** The rest after a refusal that leaves this many bytes to drop. */
    Duration rest(long bytes, long now) {
        long backlog = Math.min(
                Math.max(0, droppedBy - now) + Math.min(bytes, HttpLimits.DISCARDED_BYTES) * NANOS_PER_BYTE, LONGEST);
        droppedBy = now + backlog;
        return Duration.ofNanos(Math.max(shortest, backlog));
    }
}
