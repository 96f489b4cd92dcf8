package io.stillframe.internal.staging;

import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.shares.Budgets;
import io.stillframe.internal.shares.Shares;
import io.stillframe.internal.state.Delta;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.wire.MalformedException;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * The deltas that one owner has sent, until they can be applied: within its share, and to a state that is held. Following
 * the deltas that came during a long transfer is what lets a catch-up end while writes go on.
 */
final class DeltaQueue {
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Waiting(Stamp base, Stamp stamp, byte[] delta) {}

    private final OwnerStates states;
    private final Limits limits;
    private final Budgets budgets;
    private final Shares shares;

    /** By the state that each starts from, oldest first. */
    private final Map<Stamp, Waiting> byBase = new LinkedHashMap<>();

    private @Nullable Stamp newestBase;
    private long bytes;

    DeltaQueue(OwnerStates states, Limits limits, Budgets budgets, Shares shares) {
        this.states = states;
        this.limits = limits;
        this.budgets = budgets;
        this.shares = shares;
    }

    boolean isEmpty() {
        return byBase.isEmpty();
    }

    /** Takes the delta beside a verified stamp; throws {@link MalformedException}. */
    void add(Stamp stamp, byte[] delta) {
        Stamp base = Delta.base(stamp.owner(), delta);
        take(base);
        byBase.put(base, new Waiting(base, stamp, delta));
        newestBase = base;
        bytes += delta.length;
        while (byBase.size() > Bounds.WAITING_DELTAS || bytes > budgets.waitingDeltas()) {
            take(byBase.keySet().iterator().next());
        }
    }

    void clear() {
        byBase.clear();
        bytes = 0;
    }

    /**
     * Applies as long a run of deltas as it may. Throws {@link MalformedException} if one does not lead to the legal state
     * that its stamp names.
     *
     * @return the state that the run leads to, if there is a run
     */
    @Nullable
    Candidate apply(long now) {
        dropOvertaken();
        Stamped start = findStart();
        if (start == null) {
            return null;
        }
        int owner = states.owner();
        Candidate unadmitted = states.candidates().get(start.stamp());
        long built = unadmitted == null ? 0 : unadmitted.built;
        long builtAt = unadmitted == null ? states.admitted().travelled() : unadmitted.builtAt;
        Stamped state = start;
        while (byBase.containsKey(state.stamp()) && shares.request(Shares.Account.ROUNDS, owner, owner, now)) {
            Waiting next = Objects.requireNonNull(take(state.stamp()));
            if (built > budgets.largeChange()) {
                break;
            }
            Delta.Applied result = Delta.apply(state, next.delta(), limits, budgets.window());
            shares.charge(Shares.Account.ROUNDS, owner, owner, result.work(), now);
            if (result.state() == null) {
                throw new MalformedException("a delta is too much work for a round");
            }
            state = Stamped.checked(next.stamp(), result.state(), limits);
            built += result.work();
            // Each state that can be admitted directly should be, as a message is probably waiting for it.
            if (built <= budgets.window()) {
                break;
            }
        }
        return state.equals(start) ? null : new Candidate(state, owner, false, built, builtAt, now);
    }

    private void dropOvertaken() {
        while (!byBase.isEmpty()) {
            Waiting oldest = byBase.values().iterator().next();
            if (states.admitted().isNew(oldest.stamp())) {
                return;
            }
            take(oldest.base());
        }
    }

    private @Nullable Stamped findStart() {
        if (byBase.containsKey(states.admitted().highest().stamp())) {
            return states.admitted().highest();
        }
        for (Candidate candidate : states.candidates().list()) {
            if (byBase.containsKey(candidate.stamp())) {
                return candidate.stamped;
            }
        }
        return newestBase != null && byBase.containsKey(newestBase) ? states.held(newestBase) : null;
    }

    private @Nullable Waiting take(Stamp base) {
        Waiting taken = byBase.remove(base);
        bytes -= taken == null ? 0 : taken.delta().length;
        return taken;
    }
}
