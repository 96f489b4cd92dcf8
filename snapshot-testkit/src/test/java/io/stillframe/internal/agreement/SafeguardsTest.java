package io.stillframe.internal.agreement;

import static io.stillframe.agreement.Algorithm.LOG_F;
import static io.stillframe.agreement.Algorithm.LOG_N;
import static io.stillframe.agreement.Algorithm.SQRT_F;
import static io.stillframe.internal.agreement.simulator.Adversary.EQUIVOCATE;
import static io.stillframe.internal.agreement.simulator.Adversary.INJECT;
import static io.stillframe.internal.agreement.simulator.Adversary.LABELS;
import static io.stillframe.internal.agreement.simulator.Adversary.REPLAY;
import static io.stillframe.internal.agreement.simulator.Property.COMPARABILITY;
import static io.stillframe.internal.agreement.simulator.Property.GRADES;
import static io.stillframe.internal.agreement.simulator.Property.UPWARD_VALIDITY;

import io.stillframe.internal.Mutant;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Shows that the adversaries are effective: each test removes one safeguard, and the matching adversary then breaks a
 * property.
 */
class SafeguardsTest {
    @TempDir
    Path scratch;

    @Test
    void withoutSafeSetsLiarsInjectValuesLate() throws Exception {
        new Mutant("gradecast/Admission.java")
                .replace(1, "if (admits(leader, claim))", "if (true)")
                .assertCaught(
                        scratch,
                        ViolationSearch.plain(UPWARD_VALIDITY, LOG_F, 7, INJECT, 8),
                        ViolationSearch.plain(UPWARD_VALIDITY, LOG_N, 7, INJECT, 8));
    }

    @Test
    void withoutTheSafeLatticeLiarsInjectValuesLate() throws Exception {
        new Mutant("agreement/SqrtF.java")
                .replace(1, "&& inSafeLattice(claim.value())", "")
                .assertCaught(scratch, ViolationSearch.plain(UPWARD_VALIDITY, SQRT_F, 7, INJECT, 8));
    }

    @Test
    void withOneSafeSetForAllLabelsLiarsInjectValuesIntoSlaveGroups() throws Exception {
        new Mutant("agreement/LogF.java")
                .replace(
                        1,
                        "safeFor(claim.group()).contains(claim.tagged())",
                        "safe.values().stream().anyMatch(set -> set.contains(claim.tagged()))")
                .assertCaught(scratch, ViolationSearch.plain(COMPARABILITY, LOG_F, 13, LABELS, 200));
    }

    @Test
    void withoutTheConflictCheckALeaderGetsTwoValuesCertified() throws Exception {
        new Mutant("gradecast/SignedGradecast.java")
                .replace(1, "uncontested.remove(mine.proposer());", "")
                .assertCaught(scratch, ViolationSearch.signed(UPWARD_VALIDITY, LOG_F, 3, EQUIVOCATE, 20));
    }

    @Test
    void signaturesThatOmitTheIterationCanBeReplayed() throws Exception {
        new Mutant("gradecast/Ed25519StatementSigner.java")
                .replace(1, ".number(statement.iteration())", "")
                .assertCaught(
                        scratch,
                        ViolationSearch.signed(GRADES, SQRT_F, 5, REPLAY, 8)
                                .showing("grades a correct leader below 2"));
    }

    @Test
    void signaturesThatOmitTheInstanceCanBeReplayed() throws Exception {
        new Mutant("gradecast/Ed25519StatementSigner.java")
                .replace(1, ".sized(context.getBytes(StandardCharsets.UTF_8))", "")
                .assertCaught(
                        scratch,
                        ViolationSearch.signed(GRADES, LOG_F, 5, REPLAY, 8).showing("grades a correct leader below 2"));
    }

    @Test
    void aCertificateThatMayRepeatAVoterCanBeForged() throws Exception {
        new Mutant("gradecast/SignedVoting.java")
                .replace(1, ".distinct()", "")
                .assertCaught(
                        scratch,
                        ViolationSearch.signed(GRADES, LOG_F, 5, REPLAY, 8)
                                .showing("two values of one leader are graded"));
    }
}
