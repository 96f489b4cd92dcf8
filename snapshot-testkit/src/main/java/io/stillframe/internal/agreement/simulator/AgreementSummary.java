package io.stillframe.internal.agreement.simulator;

import org.jspecify.annotations.Nullable;

/**
 * The worst of many runs.
 *
 * @param violations how many of them broke a property
 * @param firstBroken the first of those
 */
public record AgreementSummary(
        long runs,
        long violations,
        int maxDecidedBy,
        int maxRounds,
        long maxMessages,
        long maxBytes,
        @Nullable AgreementResult firstBroken) {
    public static final AgreementSummary EMPTY = new AgreementSummary(0, 0, 0, 0, 0, 0, null);

    public AgreementSummary plus(AgreementResult run) {
        boolean broken = !run.violations().isEmpty();
        return new AgreementSummary(
                runs + 1,
                violations + (broken ? 1 : 0),
                Math.max(maxDecidedBy, run.decidedBy()),
                Math.max(maxRounds, run.rounds()),
                Math.max(maxMessages, run.messages()),
                Math.max(maxBytes, run.bytes()),
                firstBroken == null && broken ? run : firstBroken);
    }
}
