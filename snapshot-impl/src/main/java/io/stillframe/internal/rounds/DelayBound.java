package io.stillframe.internal.rounds;

import java.time.Duration;

/** δ, the assumed bound on one delay: doubled while epochs run out of time, and lowered again when they succeed. */
public final class DelayBound {
    private final long configured;
    private final long longest;
    private final long patience;
    private long delta;

    /** δ grows only so far that a liar who uses all of it in every round cannot outlast the clients' deadline. */
    public DelayBound(Duration configured, Duration deadline) {
        this.configured = configured.toNanos();
        this.longest = Math.max(this.configured, deadline.toNanos() / Bounds.DELTAS_PER_DEADLINE);
        this.patience = Math.min(Bounds.PATIENCE * this.configured, deadline.toNanos() / Bounds.DELTAS_PER_DEADLINE);
        this.delta = this.configured;
    }

    public long delta() {
        return delta;
    }

    public long configured() {
        return configured;
    }

    /**
     * How long a round waits for the rest after its quorum. Where a leap lands, no correct member may be left out. A liar can
     * hold one for δ, and then give it a state that the rest must fetch to hear it, so they wait longer.
     */
    long waitAfterQuorum(long epoch) {
        return EpochChooser.isLanding(epoch) ? Bounds.PATIENCE * configured : 3 * delta;
    }

    /** How long a round waits once f + 1 peers are past it. A landing uses δ as configured, as a liar can make one member's grow. */
    long waitWhenBehind(long epoch) {
        return EpochChooser.isLanding(epoch) ? configured : delta;
    }

    /** The lateness that each round of a patient epoch excuses. A whole epoch of that must fit the deadline too. */
    long patience() {
        return patience;
    }

    public void grow() {
        delta = Math.min(2 * delta, longest);
    }

    public void ease() {
        delta = Math.max(configured, delta - delta / 8);
    }
}
