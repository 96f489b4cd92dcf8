package io.stillframe.internal.agreement.simulator;

import io.stillframe.internal.gradecast.Claim;
import java.util.List;

/**
 * How the liars steer one claim through one gradecast. They keep the correct members' support just short of each
 * threshold, so that their own messages decide who crosses it.
 *
 * @param told who gets the claim from its leader
 * @param backed who gets the liars' echoes, or their votes
 * @param assured who gets their confirmations, or their forwards and a certificate
 */
record Aim(int leader, Claim<Atoms> claim, List<Member> told, List<Member> backed, List<Member> assured) {
    /** As a correct leader would: grade 2 everywhere, if enough members admit the claim. */
    static Aim openly(Board board, int leader, Claim<Atoms> claim) {
        return new Aim(leader, claim, board.running, board.running, board.running);
    }

    /** Grade 2 at the favoured members and 1 at the others. */
    Aim high(Board board, List<Member> favoured) {
        return board.scenario.signed()
                ? new Aim(leader, claim, barely(board), favoured, List.of())
                : new Aim(leader, claim, barely(board), board.some(board.running, board.justEnough()), favoured);
    }

    /** Grade 1 at the favoured members and 0 at the others. */
    Aim low(Board board, List<Member> favoured) {
        int confirmers = board.scenario.signed() ? 0 : board.scenario.f() + 1 - board.liars.size();
        return new Aim(leader, claim, barely(board), board.some(board.running, confirmers), favoured);
    }

    private List<Member> barely(Board board) {
        return board.some(board.admitting(leader, claim), board.justEnough());
    }
}
