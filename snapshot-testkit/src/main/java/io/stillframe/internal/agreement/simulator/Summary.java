package io.stillframe.internal.agreement.simulator;

import org.jspecify.annotations.Nullable;

/**
 * The worst of many runs.
 *
 * @param violations how many of them broke a property
 * @param firstBroken the first of those
 */
public record Summary(
        long runs,
        long violations,
        int maxDecidedBy,
        int maxRounds,
        long maxMessages,
        long maxBytes,
        @Nullable Outcome firstBroken) {
    public static final Summary EMPTY = new Summary(0, 0, 0, 0, 0, 0, null);

    public Summary plus(Outcome run) {
        boolean broken = !run.violations().isEmpty();
        return new Summary(
                runs + 1,
                violations + (broken ? 1 : 0),
                Math.max(maxDecidedBy, run.decidedBy()),
                Math.max(maxRounds, run.rounds()),
                Math.max(maxMessages, run.messages()),
                Math.max(maxBytes, run.bytes()),
                firstBroken == null && broken ? run : firstBroken);
    }
}
