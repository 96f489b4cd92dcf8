package io.stillframe.internal.agreement.simulator;

import io.stillframe.internal.gradecast.Message;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Members that run the real algorithm until a round in which only some hear them. */
final class Crashing implements Liars {
    private record Victim(Member member, int lastRound, List<Member> reached) {}

    private final Board board;
    private final Map<Integer, Victim> victims = new LinkedHashMap<>();
    private final Map<Integer, Message<Atoms>> sending = new HashMap<>();

    Crashing(Board board) {
        this.board = board;
        for (int liar : board.liars) {
            int lastRound = 1 + board.random.nextInt(board.random.nextBoolean() ? 3 : 12);
            List<Member> reached = board.some(board.correct, board.random.nextInt(board.correct.size() + 1));
            victims.put(liar, new Victim(board.member(liar, board.madeUp(liar, 0)), lastRound, reached));
        }
    }

    @Override
    public void prepare() {
        victims.values().removeIf(victim -> victim.lastRound() < board.round);
        sending.clear();
        victims.forEach((id, victim) -> {
            Message<Atoms> message = victim.member().agreement.message(id);
            if (message != null) {
                sending.put(id, message);
            }
        });
        List<@Nullable Message<Atoms>> heard = new ArrayList<>();
        for (int sender = 0; sender < board.scenario.n(); sender++) {
            heard.add(board.sent.containsKey(sender) ? board.sent.get(sender) : sending.get(sender));
        }
        victims.values().forEach(victim -> victim.member().close(board.round, heard));
    }

    @Override
    public @Nullable Message<Atoms> message(int liar, Member to) {
        Victim victim = victims.get(liar);
        boolean reaches = victim != null
                && (board.round < victim.lastRound() || victim.reached().contains(to));
        return reaches ? sending.get(liar) : null;
    }
}
