package io.stillframe.internal.agreement;

import static io.stillframe.agreement.Algorithm.LOG_F;
import static io.stillframe.agreement.Algorithm.LOG_N;
import static io.stillframe.agreement.Algorithm.SQRT_F;
import static io.stillframe.internal.agreement.simulator.Adversary.EQUIVOCATE;
import static io.stillframe.internal.agreement.simulator.Adversary.INFLATE;
import static io.stillframe.internal.agreement.simulator.Adversary.RANDOM;
import static io.stillframe.internal.agreement.simulator.Adversary.SILENT;
import static io.stillframe.internal.agreement.simulator.Adversary.SPLIT_1_0;
import static io.stillframe.internal.agreement.simulator.Adversary.SPLIT_2_1;
import static io.stillframe.internal.agreement.simulator.Adversary.STAIRCASE;
import static io.stillframe.internal.agreement.simulator.Property.COMPARABILITY;
import static io.stillframe.internal.agreement.simulator.Property.DOWNWARD_VALIDITY;
import static io.stillframe.internal.agreement.simulator.Property.GRADES;
import static io.stillframe.internal.agreement.simulator.Property.INCLUSION;
import static io.stillframe.internal.agreement.simulator.Property.ROUNDS;

import io.stillframe.internal.Mutant;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each test puts one rule back as the paper prints it, and shows a run that then breaks and otherwise does not. */
class PrintedRulesTest {
    @TempDir
    Path scratch;

    @Test
    void filteringSetsInEveryRoundBreaksComparability() throws Exception {
        filteringEveryRound("gradecast/SetGradecast.java")
                .assertCaught(
                        scratch,
                        ViolationSearch.plain(COMPARABILITY, LOG_N, 10, RANDOM, 400),
                        ViolationSearch.plain(COMPARABILITY, LOG_F, 10, RANDOM, 400));
    }

    @Test
    void filteringValuesInEveryRoundSplitsGradesByTwo() throws Exception {
        filteringEveryRound("gradecast/Gradecast.java")
                .assertCaught(
                        scratch,
                        ViolationSearch.plain(GRADES, SQRT_F, 10, RANDOM, 400)
                                .showing("grades 0 what another grades 2"));
    }

    @Test
    void aLogNMasterThatTakesOnlyWhatTheSlavesSentLosesItsOwnValues() throws Exception {
        new Mutant("agreement/LogN.java")
                .replace(1, "union(values, u1)", "u1")
                .assertCaught(
                        scratch,
                        ViolationSearch.plain(DOWNWARD_VALIDITY, LOG_N, 4, SPLIT_1_0, 20),
                        ViolationSearch.plain(COMPARABILITY, LOG_N, 4, SPLIT_1_0, 20));
    }

    @Test
    void decidingAgainBreaksDownwardValidityOnceOthersHalt() throws Exception {
        new Mutant("agreement/SqrtF.java")
                .replace(1, "r > 1 && !decided()", "r > 1")
                .assertCaught(
                        scratch,
                        ViolationSearch.plain(DOWNWARD_VALIDITY, SQRT_F, 10, SPLIT_2_1, 200),
                        ViolationSearch.plain(COMPARABILITY, SQRT_F, 10, EQUIVOCATE, 20));
    }

    @Test
    void decidingInTheFirstIterationBreaksInclusion() throws Exception {
        new Mutant("agreement/SqrtF.java")
                .replace(1, "r > 1 && !decided()", "!decided()")
                .assertCaught(scratch, ViolationSearch.plain(INCLUSION, SQRT_F, 4, SILENT, 20));
    }

    @Test
    void startingLogNFromTheOwnProposalBreaksInclusion() throws Exception {
        new Mutant("agreement/LogN.java")
                .replace(1, "values = Claim.heldBy(0, grades.two());", "values = Set.of(new Tagged<>(me, proposal));")
                .assertCaught(scratch, ViolationSearch.plain(INCLUSION, LOG_N, 4, SILENT, 20));
    }

    @Test
    void countingOnlyNewlyBadMembersHaltsAMemberUndecided() throws Exception {
        new Mutant("agreement/SqrtF.java")
                .replace(1, "bad.or(allBut(u2));", "int before = bad.cardinality(); bad.or(allBut(u2));")
                .replace(1, "r + suspects(u1) + 2", "r + bad.cardinality() - before + 2")
                .assertCaught(
                        scratch,
                        ViolationSearch.plain(ROUNDS, SQRT_F, 22, STAIRCASE, 4).showing("halts undecided"));
    }

    @Test
    void countingBareValuesBreaksComparabilityWhenProposalsAreEqual() throws Exception {
        new Mutant("agreement/LogF.java")
                .replace(1, "known.size() > label", "known.stream().map(Tagged::value).distinct().count() > label")
                .assertCaught(scratch, ViolationSearch.plain(COMPARABILITY, LOG_F, 7, INFLATE, 40));
    }

    @Test
    void roundingLogarithmsDownBreaksComparability() throws Exception {
        new Mutant("agreement/PaperBounds.java")
                .replace(1, "Integer.numberOfLeadingZeros(x - 1)", "1 - Integer.numberOfLeadingZeros(x)")
                .assertCaught(
                        scratch,
                        ViolationSearch.plain(COMPARABILITY, LOG_F, 10, INFLATE, 20),
                        ViolationSearch.plain(COMPARABILITY, LOG_N, 7, SPLIT_1_0, 200));
    }

    @Test
    void makingOnlyGradeOneSafeForLogFMastersBreaksComparability() throws Exception {
        new Mutant("agreement/LogF.java")
                .replace(1, "traces.found().apply(reports)", "grades.one()")
                .assertCaught(
                        scratch,
                        ViolationSearch.plain(COMPARABILITY, LOG_F, 13, INFLATE, 100),
                        ViolationSearch.signed(COMPARABILITY, LOG_F, 7, INFLATE, 100));
    }

    /** The most favourable reading of the printed rule: drop only what is safe for no member at all. */
    private static Mutant filteringEveryRound(String file) throws IOException {
        return new Mutant(file)
                .replace(1, "new ClaimCounts<>(echoes)", "new ClaimCounts<>(valid(echoes))")
                .replace(1, "new ClaimCounts<>(confirmations)", "new ClaimCounts<>(valid(confirmations))")
                .replace(1, "private Round<T> grade(", """
                        private List<Message<T>> valid(List<Message<T>> heard) {
                            return heard.stream().map(message -> Message.of(message.claims().stream()
                                .filter(claim -> java.util.stream.IntStream.range(0, n)
                                    .anyMatch(leader -> admission.admits(leader, claim)))
                                .toList())).toList();
                        }
                        private Round<T> grade(""");
    }
}
