package io.stillframe.internal.agreement.simulator;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.agreement.MessageCodec;
import io.stillframe.internal.agreement.PaperBounds;
import io.stillframe.internal.gradecast.Claim;
import io.stillframe.internal.gradecast.Message;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.util.Collections;
import java.util.EnumMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Checks every {@link Property} of a run. */
final class PropertyChecker {
    private final RunState state;
    private final Map<Property, String> violations = new EnumMap<>(Property.class);
    private List<Claim<Atoms>> expectedGradeTwo = List.of();
    private boolean sets;

    PropertyChecker(RunState state) {
        this.state = state;
    }

    /** The size of a correct member's message, which its receivers must be able to decode. */
    int encodedSize(int sender, Message<Atoms> message) {
        Writer out = new Writer();
        MessageCodec.write(out, message, Atoms::write);
        try {
            MessageCodec.read(new Reader(out.toBytes()), state.scenario.n(), Atoms::read);
        } catch (MalformedException e) {
            report(
                    Property.MESSAGE_SIZE,
                    "%d's message of round %d: %s".formatted(sender, state.round, e.getMessage()));
        }
        return out.size();
    }

    void gradecastBegins() {
        sets = state.sets();
        expectedGradeTwo = state.running.stream()
                .flatMap(leader -> leader.led.stream()
                        .filter(claim -> state.admitting(leader.id, claim).size() == state.running.size()))
                .toList();
    }

    void gradecastEnded() {
        if (state.running.size() < state.correct.size()) {
            return; // Once a correct member has halted there may be no quorum, and none is needed.
        }
        Set<Claim<Atoms>> gradedTwo = new LinkedHashSet<>();
        state.running.forEach(member -> gradedTwo.addAll(member.grades.two()));
        for (ObservedMember member : state.running) {
            if (!member.grades.two().containsAll(expectedGradeTwo)) {
                report(
                        Property.GRADES,
                        "%d grades a correct leader below 2 in round %d".formatted(member.id, state.round));
            }
            if (!member.grades.one().containsAll(gradedTwo)) {
                report(
                        Property.GRADES,
                        "%d grades 0 what another grades 2 in round %d".formatted(member.id, state.round));
            }
        }
        Set<Claim<Atoms>> graded = state.graded();
        if (!sets && graded.stream().map(Claim::proposer).distinct().count() < graded.size()) {
            report(Property.GRADES, "two values of one leader are graded in round " + state.round);
        }
    }

    Map<Property, String> finish() {
        Atoms proposed = state.correct.stream().map(member -> member.proposal).reduce(Atoms.NONE, Atoms::with);
        Atoms decided = Atoms.NONE;
        List<ObservedMember> halted = state.correct.stream()
                .filter(member -> member.agreement.halted())
                .toList();
        for (ObservedMember member : halted) {
            Atoms decision = member.agreement.decision();
            decided = decided.with(decision);
            if (!member.proposal.within(decision)) {
                report(Property.DOWNWARD_VALIDITY, decides(member) + " but proposed " + show(member.proposal));
            }
            if (!proposed.within(decision)) {
                report(Property.INCLUSION, decides(member) + " but the correct members proposed " + show(proposed));
            }
            for (ObservedMember other : halted) {
                if (!state.lattice.comparable(decision, other.agreement.decision())) {
                    report(Property.COMPARABILITY, decides(member) + " and " + decides(other));
                }
            }
        }
        // No value that a liar leads in round 1 has more than one atom, so counting atoms counts values.
        if (decided.countOutside(proposed) > state.liars.size()) {
            report(
                    Property.UPWARD_VALIDITY,
                    "%d liars turned %s into %s".formatted(state.liars.size(), show(proposed), show(decided)));
        }
        state.correct.forEach(this::checkRounds);
        return Collections.unmodifiableMap(violations);
    }

    int haltingBound() {
        return bound(state.scenario.f(), state.lattice.height());
    }

    /** With early stopping, the bound depends on the actual number of liars and on the lattice's true height. */
    private void checkRounds(ObservedMember member) {
        boolean early = state.scenario.algorithm() == Algorithm.SQRT_F;
        int bound = early ? bound(state.liars.size(), state.height) : haltingBound();
        if (!member.agreement.halted()) {
            report(Property.ROUNDS, member.id + " is still running after round " + state.round);
        } else if (member.decidedIn == 0) {
            report(Property.ROUNDS, member.id + " halts undecided");
        } else if (member.decidedIn > bound) {
            report(Property.ROUNDS, "%d decides in round %d, not by %d".formatted(member.id, member.decidedIn, bound));
        }
    }

    private int bound(int f, int height) {
        return PaperBounds.rounds(state.scenario.algorithm(), state.scenario.signed(), state.scenario.n(), f, height);
    }

    private void report(Property property, String description) {
        violations.putIfAbsent(property, description);
    }

    private String decides(ObservedMember member) {
        return member.id + " decides " + show(member.agreement.decision());
    }

    private String show(Atoms atoms) {
        return atoms.show(state.scenario.n());
    }
}
