package io.stillframe.internal.agreement.simulator;

import io.stillframe.internal.gradecast.Message;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Members that run the real algorithm until a round in which only some hear them. */
final class CrashAttack implements FaultyMembers {
    private record CrashingMember(ObservedMember member, int lastRound, List<ObservedMember> reached) {}

    private final RunState state;
    private final Map<Integer, CrashingMember> alive = new LinkedHashMap<>();
    private final Map<Integer, Message<Atoms>> sending = new HashMap<>();

    CrashAttack(RunState state) {
        this.state = state;
        for (int liar : state.liars) {
            int lastRound = 1 + state.random.nextInt(state.random.nextBoolean() ? 3 : 12);
            List<ObservedMember> reached = state.some(state.correct, state.random.nextInt(state.correct.size() + 1));
            alive.put(liar, new CrashingMember(state.member(liar, state.invented(liar, 0)), lastRound, reached));
        }
    }

    @Override
    public void prepare() {
        alive.values().removeIf(crashing -> crashing.lastRound() < state.round);
        sending.clear();
        alive.forEach((id, crashing) -> {
            Message<Atoms> message = crashing.member().agreement.message(id);
            if (message != null) {
                sending.put(id, message);
            }
        });
        List<@Nullable Message<Atoms>> heard = new ArrayList<>();
        for (int sender = 0; sender < state.scenario.n(); sender++) {
            heard.add(state.sent.containsKey(sender) ? state.sent.get(sender) : sending.get(sender));
        }
        alive.values().forEach(crashing -> crashing.member().close(state.round, heard));
    }

    @Override
    public @Nullable Message<Atoms> message(int liar, ObservedMember to) {
        CrashingMember crashing = alive.get(liar);
        boolean reaches = crashing != null
                && (state.round < crashing.lastRound() || crashing.reached().contains(to));
        return reaches ? sending.get(liar) : null;
    }
}
