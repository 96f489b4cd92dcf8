package io.stillframe.agreement;

import java.util.Locale;

/** The three algorithms of Zheng and Garg, named by how their rounds grow. */
public enum Algorithm {
    /** Classifies members by how much they know: 4 log f + 3 rounds. */
    LOG_F,
    /** Classifies members by their number: 3 log n + 3 rounds. */
    LOG_N,
    /** Stops early when few members lie: at most 6 sqrt(f) + 6 rounds. */
    SQRT_F;

    /** The name on the command line and in the cluster file, such as {@code log-f}. */
    @Override
    public String toString() {
        return name().toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
