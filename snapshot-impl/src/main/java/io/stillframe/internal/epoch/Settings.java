package io.stillframe.internal.epoch;

import java.time.Duration;

/**
 * What one member may choose for itself.
 *
 * @param delta the assumed bound on one message's delay; liveness depends on it, safety does not
 * @param deadline how long an operation waits for a quorum
 * @param fullRounds whether to run the whole agreement even when all proposals are equal
 */
public record Settings(Duration delta, Duration deadline, boolean fullRounds) {
    public static final Settings DEFAULT = new Settings(Duration.ofMillis(25), Duration.ofSeconds(5), false);

    public Settings {
        require("delta", delta, Duration.ofSeconds(10));
        require("the deadline", deadline, Duration.ofMinutes(10));
    }

    private static void require(String name, Duration value, Duration max) {
        if (value.compareTo(Duration.ofMillis(1)) < 0 || value.compareTo(max) > 0) {
            throw new IllegalArgumentException(name + " must be from 1 ms to " + max.toSeconds() + " s");
        }
    }
}
