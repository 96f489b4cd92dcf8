package io.stillframe.internal.agreement.simulator;

import io.stillframe.internal.agreement.simulator.PlannedAttack.GradecastPlan;
import io.stillframe.internal.gradecast.Claim;
import io.stillframe.internal.gradecast.Tagged;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.UnaryOperator;

/** The plans of the adversaries that keep no state between gradecasts. */
final class AttackPlans {
    private AttackPlans() {}

    static GradecastPlan none(RunState state) {
        return new GradecastPlan(List.of(), List.of());
    }

    static GradecastPlan splitHigh(RunState state) {
        return each(state, delivery -> delivery.high(state, state.some()));
    }

    static GradecastPlan splitLow(RunState state) {
        return each(state, delivery -> delivery.low(state, state.some()));
    }

    static GradecastPlan random(RunState state) {
        return each(state, delivery -> randomly(state, delivery));
    }

    static GradecastPlan equivocate(RunState state) {
        List<ClaimDelivery> deliveries = new ArrayList<>();
        for (ClaimDelivery delivery : admissible(state)) {
            List<ObservedMember> firstSet = state.some(state.running, state.justEnough());
            List<ObservedMember> rest = state.running.stream()
                    .filter(member -> !firstSet.contains(member))
                    .toList();
            deliveries.add(new ClaimDelivery(delivery.leader(), delivery.claim(), firstSet, firstSet, firstSet));
            if (!state.sets()) {
                Claim<Atoms> conflicting = Claim.of(delivery.leader(), valueFor(state, delivery.leader(), 1));
                // If no correct member gets the conflicting value from the leader, only those that it is forwarded to
                // know of it.
                deliveries.add(new ClaimDelivery(
                        delivery.leader(), conflicting, state.random.nextInt(3) == 0 ? List.of() : rest, rest, rest));
            }
        }
        return new GradecastPlan(deliveries, state.some());
    }

    static GradecastPlan inject(RunState state) {
        List<ClaimDelivery> deliveries = new ArrayList<>(state.turn == 0 ? admissible(state) : List.of());
        for (int liar : state.liars) {
            Atoms late = state.invented(liar, 1 + state.turn);
            int group = state.any(groups(state));
            if (state.turn > 0) {
                deliveries.add(ClaimDelivery.toAll(state, liar, new Claim<>(group, new Tagged<>(liar, late))));
            }
            Claim<Atoms> forged = new Claim<>(group, new Tagged<>(state.any(state.running).id, late));
            deliveries.add(new ClaimDelivery(
                    liar, forged, state.sets() ? state.running : List.of(), state.running, state.running));
        }
        return new GradecastPlan(deliveries, List.of());
    }

    static GradecastPlan lieAboutLabels(RunState state) {
        if (!state.sets()) {
            return random(state);
        }
        List<ClaimDelivery> deliveries = new ArrayList<>();
        for (int group : groups(state)) {
            for (Claim<Atoms> claim : Claim.all(group, state.planted)) {
                deliveries.add(randomly(state, ClaimDelivery.toAll(state, state.any(state.liars), claim)));
            }
        }
        return new GradecastPlan(deliveries, state.some());
    }

    static Function<RunState, GradecastPlan> inflateUntil(int turn) {
        return state -> {
            List<ObservedMember> targets = state.some(state.running, state.running.size() - 1);
            List<ClaimDelivery> deliveries = new ArrayList<>();
            for (ClaimDelivery delivery : admissible(state)) {
                if (state.turn < turn) {
                    deliveries.add(delivery.low(
                            state, state.turn == 0 ? targets : state.admitting(delivery.leader(), delivery.claim())));
                } else if (state.random.nextBoolean()) {
                    deliveries.add(delivery.high(state, state.some()));
                }
            }
            return new GradecastPlan(deliveries, state.turn < turn ? state.running : List.of());
        };
    }

    /** Keeps all the liars' values at grade 1 or 0, except one liar's at each level. */
    static GradecastPlan revealOneEachLevel(RunState state) {
        List<ObservedMember> targets = state.some(state.running, state.running.size() - 1);
        int spent = state.turn == 0 ? -1 : state.liars.get((state.turn - 1) % state.liars.size());
        return each(
                state,
                delivery -> delivery.claim().proposer() == spent
                        ? delivery.high(state, state.some())
                        : delivery.low(state, targets));
    }

    private static GradecastPlan each(RunState state, UnaryOperator<ClaimDelivery> steer) {
        return new GradecastPlan(admissible(state).stream().map(steer).toList(), state.some());
    }

    private static ClaimDelivery randomly(RunState state, ClaimDelivery delivery) {
        return switch (state.random.nextInt(6)) {
            case 0 -> delivery;
            case 1, 2 -> delivery.high(state, state.some());
            case 3 -> delivery.low(state, state.some());
            case 4 -> delivery.low(state, state.running);
            default -> new ClaimDelivery(delivery.leader(), delivery.claim(), state.some(), state.some(), state.some());
        };
    }

    /**
     * What the liars can lead in this gradecast that some correct member may admit: a value each, or every planted
     * value in any group.
     */
    private static List<ClaimDelivery> admissible(RunState state) {
        List<ClaimDelivery> deliveries = new ArrayList<>();
        if (!state.sets()) {
            state.liars.forEach(liar ->
                    deliveries.add(ClaimDelivery.toAll(state, liar, Claim.of(liar, valueFor(state, liar, 0)))));
            return deliveries;
        }
        for (int group = 0; group < state.scenario.n(); group++) {
            for (Claim<Atoms> claim : Claim.all(group, state.planted)) {
                state.liars.stream()
                        .filter(liar -> !state.admitting(liar, claim).isEmpty())
                        .findFirst()
                        .ifPresent(liar -> deliveries.add(ClaimDelivery.toAll(state, liar, claim)));
            }
        }
        return deliveries;
    }

    /** A new value at first. Later, one from the safe lattice, and if possible one that liars put there. */
    private static Atoms valueFor(RunState state, int liar, int variant) {
        List<Claim<Atoms>> safe = List.copyOf(state.graded());
        if (safe.isEmpty()) {
            return state.invented(liar, variant);
        }
        List<Claim<Atoms>> theirs = safe.stream()
                .filter(claim -> state.liars.contains(claim.proposer()))
                .toList();
        Atoms value = state.any(theirs.isEmpty() ? safe : theirs).value();
        return state.random.nextInt(4) == 0 ? value.with(state.any(safe).value()) : value;
    }

    private static List<Integer> groups(RunState state) {
        Set<Integer> groups = new TreeSet<>(Set.of(0));
        state.running.forEach(member -> member.led.forEach(claim -> groups.add(claim.group())));
        return List.copyOf(groups);
    }
}
