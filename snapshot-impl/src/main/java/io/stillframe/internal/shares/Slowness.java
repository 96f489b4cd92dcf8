package io.stillframe.internal.shares;

import io.stillframe.internal.rounds.Bounds;

/**
 * How many times longer than usual work on states takes here, as on a crowded machine or in a JVM that is not yet warm. A
 * fixed share would then be most of the member's time, so the shares shrink by as much.
 */
final class Slowness {
    /** What the factor falls by in a nanosecond, as small steps cannot show that a member has become fast. */
    private static final double FADING = 0.1 / 1e9;

    private final Budgets budgets;
    private double factor = 1;

    /** What a share has lost up to {@link #since}. */
    private double lost;

    private long since;
    private double partLeft = 1;

    Slowness(Budgets budgets) {
        this.budgets = budgets;
    }

    /** Takes the time of one step of the member, and the work on states in it. */
    void measure(long work, long nanos) {
        double windows = (double) work / (double) budgets.window();
        // The time of a smaller step is mostly that of other things.
        if (windows >= 1.0 / 16) {
            // One long pause of the JVM must not count for much.
            double sample = Math.min((double) nanos / (windows * Bounds.WINDOW_TIME), 2 * Bounds.SLOWNESS);
            factor += (sample - factor) * Math.min(windows / 4, 0.5);
            factor = Math.max(1, Math.min(factor, Bounds.SLOWNESS));
        }
    }

    /** Says whether shares are to shrink from now on. */
    void apply(boolean shrink, long now) {
        factor = Math.max(1, factor - FADING * (double) (now - since));
        lost = lost(now);
        since = now;
        partLeft = shrink ? Math.max(1 / factor, (double) budgets.leastPerSecond() / (double) budgets.perSecond()) : 1;
    }

    /** What is left of a share now, from 0 to 1. */
    double partLeft() {
        return partLeft;
    }

    /** All the work that one share has lost by shrinking. */
    double lost(long now) {
        return lost + (double) (now - since) / 1e9 * (double) budgets.perSecond() * (1 - partLeft);
    }
}
