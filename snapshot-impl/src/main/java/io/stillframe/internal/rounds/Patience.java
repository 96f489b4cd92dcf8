package io.stillframe.internal.rounds;

import java.time.Duration;

/** δ, the assumed bound on one delay: doubled while epochs fail for want of time, and eased back when they succeed. */
public final class Patience {
    private final long configured;
    private long delta;

    public Patience(Duration configured) {
        this.configured = configured.toNanos();
        this.delta = this.configured;
    }

    public long delta() {
        return delta;
    }

    public long configured() {
        return configured;
    }

    public void grow() {
        delta = Math.min(2 * delta, Math.max(configured, Bounds.LONGEST_DELTA));
    }

    public void ease() {
        delta = Math.max(configured, delta - delta / 8);
    }
}
