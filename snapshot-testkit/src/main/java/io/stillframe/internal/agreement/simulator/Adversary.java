package io.stillframe.internal.agreement.simulator;

import io.stillframe.internal.json.Spelling;
import java.util.function.Function;

/** The ways in which the simulator's faulty members behave. */
public enum Adversary {
    /** Sends nothing. */
    SILENT(state -> new PlannedAttack(state, AttackPlans::none)),
    /** Follows the algorithm, and stops halfway through sending a round. */
    CRASH(CrashAttack::new),
    /** Sends different values to two sets of members. */
    EQUIVOCATE(state -> new PlannedAttack(state, AttackPlans::equivocate)),
    /** Makes some members grade 2 and the rest 1. */
    SPLIT_2_1(state -> new PlannedAttack(state, AttackPlans::splitHigh)),
    /** Makes some members grade 1 and the rest 0. */
    SPLIT_1_0(state -> new PlannedAttack(state, AttackPlans::splitLow)),
    /** Acts correctly at first, then sends new values under its own name and those of correct members. */
    INJECT(state -> new PlannedAttack(state, AttackPlans::inject)),
    /** Claims to be in every group at once. */
    LABELS(state -> new PlannedAttack(state, AttackPlans::lieAboutLabels)),
    /** Makes masters with values that only some find safe, then takes those values away again. */
    INFLATE(state -> new PlannedAttack(state, AttackPlans.inflateUntil(1 + state.random.nextInt(3)))),
    /** Keeps a value hidden, and lets one more liar be detected in each iteration to do so. */
    ATTRITION(state -> new PlannedAttack(state, ValueHidingAttack.oneByOne(state))),
    /** Hides as many values as the number of liars allows, and reveals one in each iteration. */
    STAIRCASE(state -> new PlannedAttack(state, ValueHidingAttack.staircase(state))),
    /** Sends messages and signatures from other rounds and other instances. */
    REPLAY(ReplayAttack::new),
    /** Makes a new random choice for each value in each gradecast, at and near the thresholds. */
    RANDOM(state -> new PlannedAttack(state, AttackPlans::random));

    @SuppressWarnings("ImmutableEnumChecker") // A constructor, which holds nothing.
    final Function<RunState, FaultyMembers> create;

    Adversary(Function<RunState, FaultyMembers> create) {
        this.create = create;
    }

    @Override
    public String toString() {
        return Spelling.of(this);
    }
}
