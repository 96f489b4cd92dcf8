package io.stillframe.internal.rogue;

import io.stillframe.internal.state.Delta;
import io.stillframe.internal.state.Difference;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The states that a rogue shows, one after another and then again. They are built once. A timestamp alone says which
 * state it stands for and who may have it, so an accomplice with the same plan needs only the stamp.
 */
final class StatePlan {
    /** The timestamps of one step. The first is the planned state's, and the others are for its decoys. */
    private static final long STEP_TIMESTAMPS = 1 << 20;

    private final RogueContext context;
    private final List<PlannedState> steps;
    /** The steps that a legal delta leads to, from the step before. */
    private final BitSet deltas = new BitSet();

    StatePlan(RogueContext context, List<PlannedState> steps) {
        this.context = context;
        this.steps = steps;
        Map<List<Hash>, Boolean> known = new HashMap<>();
        for (int i = 0; i < steps.size(); i++) {
            MemberState from = steps.get(Math.floorMod(i - 1, steps.size())).state();
            MemberState to = steps.get(i).state();
            deltas.set(
                    i,
                    known.computeIfAbsent(List.of(from.hash(), to.hash()), pair -> fitsDelta(from, to))
                            && !steps.get(i).uses(Tactic.NO_STUBS, Tactic.DRIP));
        }
    }

    private boolean fitsDelta(MemberState from, MemberState to) {
        long window = context.budgets.window();
        Stamped base = new Stamped(new Stamp(context.me, 1, from.hash(), RogueContext.NO_BODY), from);
        return Difference.between(from, to, window).work() <= window
                && Delta.apply(base, Delta.between(base, to), context.cluster.limits(), window)
                                .state()
                        != null;
    }

    /** The timestamp of any step, so that short runs together try them all. */
    long anyStep() {
        return context.random.nextInt(steps.size()) * STEP_TIMESTAMPS;
    }

    /** The first step above a timestamp. */
    static long stepAfter(long timestamp) {
        return (timestamp / STEP_TIMESTAMPS + 1) * STEP_TIMESTAMPS;
    }

    static boolean isDecoy(long timestamp) {
        return timestamp % STEP_TIMESTAMPS != 0;
    }

    PlannedState at(long timestamp) {
        return steps.get(index(timestamp));
    }

    boolean hasDelta(long timestamp) {
        return deltas.get(index(timestamp));
    }

    MemberState stateAt(long timestamp) {
        MemberState planned = at(timestamp).state();
        return isDecoy(timestamp) ? planned.with(InventedStates.segment("\"decoy\"", timestamp)) : planned;
    }

    /** The state of a stamp, if that was signed by this plan. */
    @Nullable
    Stamped find(Stamp stamp) {
        MemberState state = stateAt(stamp.timestamp());
        return state.hash().equals(stamp.hash()) ? new Stamped(stamp, state) : null;
    }

    /** The victims that may have a step's state. Each pass through the plan chooses others. */
    List<Integer> receivers(long timestamp, List<Integer> victims) {
        PlannedState step = at(timestamp);
        int count =
                step.uses(Tactic.FOR_ONE) ? 1 : step.uses(Tactic.FOR_SOME) ? context.cluster.f() + 1 : victims.size();
        List<Integer> rotated = new ArrayList<>(victims);
        Collections.rotate(rotated, (int) (timestamp / STEP_TIMESTAMPS / steps.size()));
        return rotated.subList(0, Math.min(count, victims.size()));
    }

    private int index(long timestamp) {
        return (int) (timestamp / STEP_TIMESTAMPS % steps.size());
    }
}
