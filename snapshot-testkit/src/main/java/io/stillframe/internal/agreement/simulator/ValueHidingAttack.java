package io.stillframe.internal.agreement.simulator;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.agreement.simulator.PlannedAttack.GradecastPlan;
import io.stillframe.internal.gradecast.Claim;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;

/**
 * Delays the square-root algorithm. A value stays hidden, in the safe lattice but in nobody's own value, for as long
 * as each iteration uses one more liar to give it grade 1. Revealing it later keeps everyone from deciding once more.
 * So hiding g values and revealing one in each iteration takes 1 + g(g + 1)/2 liars, and delays the decision by g.
 */
final class ValueHidingAttack {
    private final Deque<Integer> unused;
    private final Deque<Atoms> hidden = new ArrayDeque<>();
    private final int firstReveal;

    /** Hides one value for a random number of iterations, using one liar in each. */
    static Function<RunState, GradecastPlan> oneByOne(RunState state) {
        return new ValueHidingAttack(state, 1, 1 + state.random.nextInt(state.scenario.liars()))::plan;
    }

    /** The longest delay that these liars can cause. */
    static Function<RunState, GradecastPlan> staircase(RunState state) {
        return new ValueHidingAttack(state, Integer.MAX_VALUE, 1)::plan;
    }

    private ValueHidingAttack(RunState state, int mostHidden, int firstReveal) {
        unused = new ArrayDeque<>(state.liars);
        for (int g = 1; g <= mostHidden && (g == 1 || g * (g + 1) / 2 < unused.size()); g++) {
            hidden.add(state.invented(state.liars.get(g - 1), 0));
        }
        this.firstReveal = firstReveal;
    }

    private GradecastPlan plan(RunState state) {
        if (state.scenario.algorithm() != Algorithm.SQRT_F) {
            return AttackPlans.revealOneEachLevel(state);
        }
        List<ClaimDelivery> deliveries = new ArrayList<>();
        boolean reveal = state.turn >= firstReveal && !hidden.isEmpty();
        Atoms shown = reveal ? hidden.remove() : state.running.get(0).led.get(0).value();
        for (Atoms value : hidden) {
            if (!unused.isEmpty()) {
                deliveries.add(lead(state, unused.remove(), value).low(state, state.running));
            }
        }
        // One member detects all the liars at once, so that it has no new bad member to count when each is used later.
        List<ObservedMember> allButOne = state.some(state.running, state.running.size() - 1);
        for (int liar : unused) {
            ClaimDelivery delivery = lead(state, liar, shown);
            deliveries.add(state.turn == 0 ? delivery.high(state, allButOne) : delivery);
        }
        return new GradecastPlan(deliveries, List.of());
    }

    private static ClaimDelivery lead(RunState state, int liar, Atoms value) {
        return ClaimDelivery.toAll(state, liar, Claim.of(liar, value));
    }
}
