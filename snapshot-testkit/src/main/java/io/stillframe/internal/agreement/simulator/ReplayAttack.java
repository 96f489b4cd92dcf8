package io.stillframe.internal.agreement.simulator;

import io.stillframe.internal.gradecast.Claim;
import io.stillframe.internal.gradecast.Message;
import io.stillframe.internal.gradecast.Signature;
import io.stillframe.internal.gradecast.Signed;
import io.stillframe.internal.gradecast.Statement;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Liars that split grades to keep a run going, and also resend real messages and signatures in the wrong round or
 * instance.
 */
final class ReplayAttack implements FaultyMembers {
    private final RunState state;
    private final PlannedAttack gradeSplitter;
    private final List<Message<Atoms>> recorded = new ArrayList<>();
    private final List<Message<Atoms>> forgeries = new ArrayList<>();

    ReplayAttack(RunState state) {
        this.state = state;
        this.gradeSplitter = new PlannedAttack(state, AttackPlans::splitHigh);
    }

    @Override
    public void prepare() {
        gradeSplitter.prepare();
        recorded.addAll(state.sent.values());
        forgeries.clear();
        if (state.phase == RoundPhase.FORWARD) {
            Claim<Atoms> conflicting = Claim.of(state.any(state.running).id, state.invented(state.liars.get(0), 1));
            Statement<Atoms> led = state.statement(Statement.SigningRound.LEAD, conflicting);
            addForgery(conflicting, List.of(state.keyring.signedElsewhere(led, conflicting.proposer())));
        } else if (state.phase == RoundPhase.CERTIFY) {
            int liar = state.any(state.liars);
            Claim<Atoms> claim = Claim.of(liar, state.invented(liar, 1));
            Statement<Atoms> vote = state.statement(Statement.SigningRound.VOTE, claim);
            int n = state.scenario.n();
            addForgery(claim, Collections.nCopies(n, state.keyring.signer(liar).sign(vote)));
            addForgery(
                    claim,
                    IntStream.range(0, n)
                            .mapToObj(voter -> state.keyring.signedElsewhere(vote, voter))
                            .toList());
        }
    }

    private void addForgery(Claim<Atoms> claim, List<Signature> signatures) {
        forgeries.add(Message.ofSigned(List.of(new Signed<>(claim, signatures))));
    }

    @Override
    public Message<Atoms> message(int liar, ObservedMember to) {
        // The first round fixes which values count as the liars' own, so they replay nothing in it.
        if (state.round == 1 || state.random.nextBoolean()) {
            return gradeSplitter.message(liar, to);
        }
        return state.any(forgeries.isEmpty() || state.random.nextBoolean() ? recorded : forgeries);
    }
}
