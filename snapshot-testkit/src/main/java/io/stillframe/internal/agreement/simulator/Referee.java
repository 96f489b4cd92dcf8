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
final class Referee {
    private final Board board;
    private final Map<Property, String> violations = new EnumMap<>(Property.class);
    private List<Claim<Atoms>> deserving = List.of();
    private boolean sets;

    Referee(Board board) {
        this.board = board;
    }

    /** The size of a correct member's message, which must survive the wire. */
    int weigh(int sender, Message<Atoms> message) {
        Writer out = new Writer();
        MessageCodec.write(out, message, Atoms::write);
        try {
            MessageCodec.read(new Reader(out.toBytes()), board.scenario.n(), Atoms::read);
        } catch (MalformedException e) {
            blame(Property.MESSAGE_SIZE, "%d's message of round %d: %s".formatted(sender, board.round, e.getMessage()));
        }
        return out.size();
    }

    void gradecastBegins() {
        sets = board.sets();
        deserving = board.running.stream()
                .flatMap(leader -> leader.led.stream()
                        .filter(claim -> board.admitting(leader.id, claim).size() == board.running.size()))
                .toList();
    }

    void gradecastEnded() {
        if (board.running.size() < board.correct.size()) {
            return; // Once a correct member has halted there may be no quorum, and none is needed.
        }
        Set<Claim<Atoms>> sure = new LinkedHashSet<>();
        board.running.forEach(member -> sure.addAll(member.grades.two()));
        for (Member member : board.running) {
            if (!member.grades.two().containsAll(deserving)) {
                blame(
                        Property.GRADES,
                        "%d grades a correct leader below 2 in round %d".formatted(member.id, board.round));
            }
            if (!member.grades.one().containsAll(sure)) {
                blame(
                        Property.GRADES,
                        "%d grades 0 what another grades 2 in round %d".formatted(member.id, board.round));
            }
        }
        Set<Claim<Atoms>> graded = board.graded();
        if (!sets && graded.stream().map(Claim::proposer).distinct().count() < graded.size()) {
            blame(Property.GRADES, "two values of one leader are graded in round " + board.round);
        }
    }

    Map<Property, String> verdict() {
        Atoms proposed = board.correct.stream().map(member -> member.proposal).reduce(Atoms.NONE, Atoms::with);
        Atoms decided = Atoms.NONE;
        List<Member> halted = board.correct.stream()
                .filter(member -> member.agreement.halted())
                .toList();
        for (Member member : halted) {
            Atoms decision = member.agreement.decision();
            decided = decided.with(decision);
            if (!member.proposal.within(decision)) {
                blame(Property.DOWNWARD_VALIDITY, decides(member) + " but proposed " + show(member.proposal));
            }
            if (!proposed.within(decision)) {
                blame(Property.INCLUSION, decides(member) + " but the correct members proposed " + show(proposed));
            }
            for (Member other : halted) {
                if (!board.lattice.comparable(decision, other.agreement.decision())) {
                    blame(Property.COMPARABILITY, decides(member) + " and " + decides(other));
                }
            }
        }
        // No value that a liar leads in round 1 has more than one atom, so counting atoms counts values.
        if (decided.countOutside(proposed) > board.liars.size()) {
            blame(
                    Property.UPWARD_VALIDITY,
                    "%d liars turned %s into %s".formatted(board.liars.size(), show(proposed), show(decided)));
        }
        board.correct.forEach(this::checkRounds);
        return Collections.unmodifiableMap(violations);
    }

    int haltingBound() {
        return bound(board.scenario.f(), board.lattice.height());
    }

    /** Early stopping answers to the liars that there are, and to the lattice's height whether declared or not. */
    private void checkRounds(Member member) {
        boolean early = board.scenario.algorithm() == Algorithm.SQRT_F;
        int bound = early ? bound(board.liars.size(), board.height) : haltingBound();
        if (!member.agreement.halted()) {
            blame(Property.ROUNDS, member.id + " is still running after round " + board.round);
        } else if (member.decidedIn == 0) {
            blame(Property.ROUNDS, member.id + " halts undecided");
        } else if (member.decidedIn > bound) {
            blame(Property.ROUNDS, "%d decides in round %d, not by %d".formatted(member.id, member.decidedIn, bound));
        }
    }

    private int bound(int f, int height) {
        return PaperBounds.rounds(board.scenario.algorithm(), board.scenario.signed(), board.scenario.n(), f, height);
    }

    private void blame(Property property, String witness) {
        violations.putIfAbsent(property, witness);
    }

    private String decides(Member member) {
        return member.id + " decides " + show(member.agreement.decision());
    }

    private String show(Atoms atoms) {
        return atoms.show(board.scenario.n());
    }
}
