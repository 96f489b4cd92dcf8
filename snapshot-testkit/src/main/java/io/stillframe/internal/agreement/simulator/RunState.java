package io.stillframe.internal.agreement.simulator;

import io.stillframe.agreement.Lattice;
import io.stillframe.internal.gradecast.Claim;
import io.stillframe.internal.gradecast.Message;
import io.stillframe.internal.gradecast.Statement;
import io.stillframe.internal.gradecast.Tagged;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The state of a run. The liars see all of it. */
final class RunState {
    final AgreementScenario scenario;
    final Keyring keyring;
    final Random random;
    final List<Integer> liars;
    final List<ObservedMember> correct = new ArrayList<>();

    /** The true height of the lattice, which it may or may not declare. */
    final int height;

    final Lattice<Atoms> lattice;

    int round;
    RoundPhase phase = RoundPhase.LEAD;
    /** How many gradecasts ended before this one began. */
    int turn = -1;
    /** The correct members that had not halted when this round began. */
    List<ObservedMember> running = List.of();
    /** Their messages of this round, by sender. */
    final Map<Integer, Message<Atoms>> sent = new LinkedHashMap<>();
    /** The liars' values that some correct member graded above 0 in the first gradecast. */
    final Set<Tagged<Atoms>> planted = new LinkedHashSet<>();

    RunState(AgreementScenario scenario, Keyring keyring) {
        this.scenario = scenario;
        this.keyring = keyring;
        this.random = new Random(new SplittableRandom(scenario.seed()).nextLong());
        this.height = scenario.inputs() == Inputs.SHALLOW ? 1 + random.nextInt(3) : Integer.MAX_VALUE;
        this.lattice = new Atoms.Union(random.nextBoolean() ? height : Integer.MAX_VALUE);
        List<Integer> everyone = IntStream.range(0, scenario.n()).boxed().toList();
        // Liars with the lowest numbers fill whole groups of the log n algorithm.
        List<Integer> order = random.nextInt(4) == 0 ? everyone : shuffled(everyone);
        this.liars = order.stream().limit(scenario.liars()).sorted().toList();
        everyone.stream().filter(id -> !liars.contains(id)).forEach(id -> correct.add(member(id, proposal(id))));
    }

    ObservedMember member(int id, Atoms proposal) {
        return new ObservedMember(scenario, lattice, keyring, id, proposal);
    }

    private Atoms proposal(int id) {
        return switch (scenario.inputs()) {
            case DISTINCT -> Atoms.of(id);
            case EQUAL -> Atoms.of(0);
            case CHAIN -> Atoms.upTo(random.nextInt(scenario.n()));
            case SHALLOW -> Atoms.of(random.nextInt(scenario.n()) == 0 ? random.nextInt(height) : 0);
        };
    }

    /** A value of one atom, which no correct member proposed unless the lattice is too shallow to have such a value. */
    Atoms invented(int liar, int variant) {
        int index = variant * liars.size() + liars.indexOf(liar);
        return Atoms.of(scenario.inputs() == Inputs.SHALLOW ? (index + 1) % height : scenario.n() + index);
    }

    /** Moves on to the next round, unless all correct members have halted. */
    boolean advance() {
        if (turn == 0 && phase.endsGradecast()) {
            graded().stream()
                    .filter(claim -> liars.contains(claim.proposer()))
                    .forEach(claim -> planted.add(claim.tagged()));
        }
        running = correct.stream().filter(member -> !member.agreement.halted()).toList();
        if (running.isEmpty()) {
            return false;
        }
        round++;
        sent.clear();
        for (ObservedMember member : running) {
            // The algorithms send the same to everyone.
            Message<Atoms> message = member.agreement.message(member.id);
            if (message != null) {
                sent.put(member.id, message);
            }
        }
        phase = RoundPhase.of(scenario.signed(), sets()).get(running.get(0).age);
        turn += phase == RoundPhase.LEAD ? 1 : 0;
        return true;
    }

    /** Whether this gradecast is of sets. */
    boolean sets() {
        return running.get(0).sets;
    }

    Statement<Atoms> statement(Statement.SigningRound kind, Claim<Atoms> claim) {
        return new Statement<>(kind, running.get(0).iteration, claim);
    }

    /** All that some correct member graded above 0 in the gradecast that ended last. */
    Set<Claim<Atoms>> graded() {
        Set<Claim<Atoms>> claims = new LinkedHashSet<>();
        running.forEach(member -> claims.addAll(member.grades.one()));
        return claims;
    }

    List<ObservedMember> admitting(int leader, Claim<Atoms> claim) {
        return running.stream()
                .filter(member -> member.admission.admits(leader, claim))
                .toList();
    }

    /** How many correct members make n - f together with the liars. */
    int justEnough() {
        return scenario.n() - scenario.f() - liars.size();
    }

    /** That many of these members, at random, or all of them if there are fewer. */
    List<ObservedMember> some(List<ObservedMember> members, int count) {
        return shuffled(members).subList(0, Math.max(0, Math.min(count, members.size())));
    }

    /** At least one correct member, and if possible not all. */
    List<ObservedMember> some() {
        return some(running, 1 + random.nextInt(Math.max(1, running.size() - 1)));
    }

    <E> E any(List<E> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    private <E> List<E> shuffled(List<E> list) {
        List<E> copy = new ArrayList<>(list);
        Collections.shuffle(copy, random);
        return copy;
    }
}
