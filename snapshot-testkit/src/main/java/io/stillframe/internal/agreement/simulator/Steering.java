package io.stillframe.internal.agreement.simulator;

import io.stillframe.internal.gradecast.Claim;
import io.stillframe.internal.gradecast.Message;
import io.stillframe.internal.gradecast.Signature;
import io.stillframe.internal.gradecast.Signed;
import io.stillframe.internal.gradecast.Statement;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Predicate;

/** Liars that plan some {@link Aim}s at the start of each gradecast, and send exactly what those call for. */
final class Steering implements Liars {
    /**
     * The plan for one gradecast.
     *
     * @param flattered who is told in the log f algorithm's reports that everything it graded 1 had grade 2
     */
    record Plan(List<Aim> aims, List<Member> flattered) {}

    private final Board board;
    private final Function<Board, Plan> tactic;
    private final Map<Claim<Atoms>, List<Signature>> votesSeen = new HashMap<>();
    private Plan plan = new Plan(List.of(), List.of());

    Steering(Board board, Function<Board, Plan> tactic) {
        this.board = board;
        this.tactic = tactic;
    }

    @Override
    public void prepare() {
        if (board.phase == Phase.LEAD) {
            plan = tactic.apply(board);
            votesSeen.clear();
        } else if (board.phase == Phase.VOTE) {
            board.sent.values().stream()
                    .flatMap(message -> message.signed().stream())
                    .forEach(vote -> votesSeen
                            .computeIfAbsent(vote.claim(), first -> new ArrayList<>())
                            .addAll(vote.signatures()));
        }
    }

    @Override
    public Message<Atoms> message(int liar, Member to) {
        Predicate<Aim> told = aim -> aim.leader() == liar && aim.told().contains(to);
        Predicate<Aim> backed = aim -> aim.backed().contains(to);
        Predicate<Aim> assured = aim -> aim.assured().contains(to);
        // Whatever is signed needs only one messenger.
        Predicate<Aim> shown = assured.and(aim -> aim.leader() == liar);
        return switch (board.phase) {
            case LEAD -> board.scenario.signed() && !board.sets() ? signed(told, this::lead) : claims(told);
            case ECHO -> claims(backed);
            case CONFIRM -> claims(assured);
            case FORWARD -> signed(shown, this::lead);
            case VOTE -> signed(backed, aim -> List.of(vote(liar, aim)));
            case CERTIFY -> signed(shown, this::certificate);
            case REPORT -> plan.flattered().contains(to) ? Message.of(to.grades.one()) : claims(assured);
        };
    }

    private Message<Atoms> claims(Predicate<Aim> chosen) {
        return Message.of(plan.aims().stream().filter(chosen).map(Aim::claim).toList());
    }

    private Message<Atoms> signed(Predicate<Aim> chosen, Function<Aim, List<Signature>> signatures) {
        return Message.ofSigned(plan.aims().stream()
                .filter(chosen)
                .map(aim -> new Signed<>(aim.claim(), signatures.apply(aim)))
                .sorted(Comparator.comparingInt(each -> -each.signatures().size())) // Reading stops at a forgery.
                .toList());
    }

    private List<Signature> lead(Aim aim) {
        return List.of(board.keyring.notary(aim.leader()).sign(board.statement(Statement.Kind.LEAD, aim.claim())));
    }

    private Signature vote(int liar, Aim aim) {
        return board.keyring.notary(liar).sign(board.statement(Statement.Kind.VOTE, aim.claim()));
    }

    private List<Signature> certificate(Aim aim) {
        List<Signature> votes = new ArrayList<>(votesSeen.getOrDefault(aim.claim(), List.of()));
        board.liars.forEach(liar -> votes.add(vote(liar, aim)));
        return votes;
    }
}
