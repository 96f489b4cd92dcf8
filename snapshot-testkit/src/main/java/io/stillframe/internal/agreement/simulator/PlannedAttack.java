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

/** Liars that plan each {@link ClaimDelivery} at the start of each gradecast, and send exactly what the plan says. */
final class PlannedAttack implements FaultyMembers {
    /**
     * The plan for one gradecast.
     *
     * @param falseReportTo who is told in the log f algorithm's reports that everything it graded 1 had grade 2
     */
    record GradecastPlan(List<ClaimDelivery> deliveries, List<ObservedMember> falseReportTo) {}

    private final RunState state;
    private final Function<RunState, GradecastPlan> planner;
    private final Map<Claim<Atoms>, List<Signature>> votesSeen = new HashMap<>();
    private GradecastPlan plan = new GradecastPlan(List.of(), List.of());

    PlannedAttack(RunState state, Function<RunState, GradecastPlan> planner) {
        this.state = state;
        this.planner = planner;
    }

    @Override
    public void prepare() {
        if (state.phase == RoundPhase.LEAD) {
            plan = planner.apply(state);
            votesSeen.clear();
        } else if (state.phase == RoundPhase.VOTE) {
            state.sent.values().stream()
                    .flatMap(message -> message.signed().stream())
                    .forEach(vote -> votesSeen
                            .computeIfAbsent(vote.claim(), first -> new ArrayList<>())
                            .addAll(vote.signatures()));
        }
    }

    @Override
    public Message<Atoms> message(int liar, ObservedMember to) {
        Predicate<ClaimDelivery> leadTo =
                delivery -> delivery.leader() == liar && delivery.leadTo().contains(to);
        Predicate<ClaimDelivery> supportTo = delivery -> delivery.supportTo().contains(to);
        Predicate<ClaimDelivery> confirmTo = delivery -> delivery.confirmTo().contains(to);
        // A signed message needs only one sender.
        Predicate<ClaimDelivery> shown = confirmTo.and(delivery -> delivery.leader() == liar);
        return switch (state.phase) {
            case LEAD -> state.scenario.signed() && !state.sets() ? signed(leadTo, this::lead) : claims(leadTo);
            case ECHO -> claims(supportTo);
            case CONFIRM -> claims(confirmTo);
            case FORWARD -> signed(shown, this::lead);
            case VOTE -> signed(supportTo, delivery -> List.of(vote(liar, delivery)));
            case CERTIFY -> signed(shown, this::certificate);
            case REPORT -> plan.falseReportTo().contains(to) ? Message.of(to.grades.one()) : claims(confirmTo);
        };
    }

    private Message<Atoms> claims(Predicate<ClaimDelivery> chosen) {
        return Message.of(plan.deliveries().stream()
                .filter(chosen)
                .map(ClaimDelivery::claim)
                .toList());
    }

    private Message<Atoms> signed(
            Predicate<ClaimDelivery> chosen, Function<ClaimDelivery, List<Signature>> signatures) {
        return Message.ofSigned(plan.deliveries().stream()
                .filter(chosen)
                .map(delivery -> new Signed<>(delivery.claim(), signatures.apply(delivery)))
                .sorted(Comparator.comparingInt(each -> -each.signatures().size())) // Reading stops at a forgery.
                .toList());
    }

    private List<Signature> lead(ClaimDelivery delivery) {
        return List.of(state.keyring
                .signer(delivery.leader())
                .sign(state.statement(Statement.SigningRound.LEAD, delivery.claim())));
    }

    private Signature vote(int liar, ClaimDelivery delivery) {
        return state.keyring.signer(liar).sign(state.statement(Statement.SigningRound.VOTE, delivery.claim()));
    }

    private List<Signature> certificate(ClaimDelivery delivery) {
        List<Signature> votes = new ArrayList<>(votesSeen.getOrDefault(delivery.claim(), List.of()));
        state.liars.forEach(liar -> votes.add(vote(liar, delivery)));
        return votes;
    }
}
