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

/** Liars that split grades to keep a run going, and meanwhile send genuine words and signatures out of their place. */
final class Replaying implements Liars {
    private final Board board;
    private final Steering cover;
    private final List<Message<Atoms>> recorded = new ArrayList<>();
    private final List<Message<Atoms>> tricks = new ArrayList<>();

    Replaying(Board board) {
        this.board = board;
        this.cover = new Steering(board, Tactics::splitHigh);
    }

    @Override
    public void prepare() {
        cover.prepare();
        recorded.addAll(board.sent.values());
        tricks.clear();
        if (board.phase == Phase.FORWARD) {
            Claim<Atoms> rival = Claim.of(board.any(board.running).id, board.madeUp(board.liars.get(0), 1));
            Statement<Atoms> led = board.statement(Statement.Kind.LEAD, rival);
            trick(rival, List.of(board.keyring.signedElsewhere(led, rival.proposer())));
        } else if (board.phase == Phase.CERTIFY) {
            int liar = board.any(board.liars);
            Claim<Atoms> claim = Claim.of(liar, board.madeUp(liar, 1));
            Statement<Atoms> vote = board.statement(Statement.Kind.VOTE, claim);
            int n = board.scenario.n();
            trick(claim, Collections.nCopies(n, board.keyring.notary(liar).sign(vote)));
            trick(
                    claim,
                    IntStream.range(0, n)
                            .mapToObj(voter -> board.keyring.signedElsewhere(vote, voter))
                            .toList());
        }
    }

    private void trick(Claim<Atoms> claim, List<Signature> signatures) {
        tricks.add(Message.ofSigned(List.of(new Signed<>(claim, signatures))));
    }

    @Override
    public Message<Atoms> message(int liar, Member to) {
        // The first round fixes which values count as the liars' own, so there they bring their own.
        if (board.round == 1 || board.random.nextBoolean()) {
            return cover.message(liar, to);
        }
        return board.any(tricks.isEmpty() || board.random.nextBoolean() ? recorded : tricks);
    }
}
