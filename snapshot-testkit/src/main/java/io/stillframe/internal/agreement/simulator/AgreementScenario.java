package io.stillframe.internal.agreement.simulator;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.agreement.PaperBounds;

/**
 * Everything that determines a run.
 *
 * @param f how many liars the correct members allow for
 * @param liars how many there are; above f, nothing is promised
 */
public record AgreementScenario(
        Algorithm algorithm, boolean signed, int n, int f, int liars, Adversary adversary, Inputs inputs, long seed) {
    public AgreementScenario {
        PaperBounds.check(n, f, signed);
        if (liars < 0 || liars >= n) {
            throw new IllegalArgumentException(n + " members can include 0 to " + (n - 1) + " liars, not " + liars);
        }
    }
}
