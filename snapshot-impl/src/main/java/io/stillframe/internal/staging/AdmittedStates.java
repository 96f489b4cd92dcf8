package io.stillframe.internal.staging;

import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.shares.Budgets;
import io.stillframe.internal.state.Difference;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The states of one owner that this member may use in its rounds, and how far they have moved. */
final class AdmittedStates {
    private final Budgets budgets;
    private final Map<Stamp, Stamped> recent = new LinkedHashMap<>();

    /** What this member has named in this epoch and in the last. Peers may fetch those, however many came after. */
    private Map<Stamp, Stamped> named = new HashMap<>();

    private Map<Stamp, Stamped> namedBefore = new HashMap<>();
    private Stamped highest;
    private long travelled;
    private long drift;
    private long savedAt;

    private long sweptAt;
    private @Nullable Sweep planned;
    private @Nullable Sweep overdue;

    AdmittedStates(Stamped saved, Budgets budgets) {
        this.budgets = budgets;
        this.highest = saved;
        recent.put(saved.stamp(), saved);
    }

    @Nullable
    Stamped get(Stamp stamp) {
        if (stamp.equals(highest.stamp())) {
            return highest;
        }
        Stamped found = recent.get(stamp);
        return found != null ? found : named.getOrDefault(stamp, namedBefore.get(stamp));
    }

    Stamped highest() {
        return highest;
    }

    /** Whether a stamp is higher than all that are admitted. */
    boolean isNew(Stamp stamp) {
        return highest.stamp().isBelow(stamp);
    }

    /** The sum of the weights of all admitted states. */
    long travelled() {
        return travelled;
    }

    /** At least the distance of any admitted state from one that n - f members are known to hold. */
    long drift() {
        return drift;
    }

    /** At least the distance of the highest state from the one on disk. */
    long unsaved() {
        return travelled - savedAt;
    }

    void markSaved(Stamp saved) {
        savedAt = saved.isBelow(highest.stamp()) ? savedAt : travelled;
    }

    void add(Stamped stamped, long weight) {
        recent.put(stamped.stamp(), stamped);
        if (recent.size() > Bounds.RECENT_STATES) {
            recent.remove(recent.keySet().iterator().next());
        }
        highest = isNew(stamped.stamp()) ? stamped : highest;
        drift += weight;
        travelled += weight;
        if (travelled - sweptAt > budgets.history()) {
            sweptAt = travelled;
            overdue = planned == null ? overdue : planned;
            planned = new Sweep(highest.stamp(), weight > budgets.largeChange());
        }
    }

    /** Notes that n - f members hold a state. */
    void markCommon(Stamped common) {
        if (drift > 0) {
            long distance = Difference.between(common.state(), highest.state(), budgets.window())
                    .distance();
            drift = distance > budgets.window() ? drift : Math.min(drift, distance);
        }
    }

    /** Keeps a state through this epoch and the next. */
    void retain(Stamped stamped) {
        if (stamped.hasState()) {
            named.put(stamped.stamp(), stamped);
        }
    }

    void nextEpoch() {
        namedBefore = named;
        named = new HashMap<>();
    }

    /**
     * Lets go of the old states if they have come to differ much from the new. That waits until a new one is certified,
     * when the rounds no longer need the old, unless the owner has moved as far again.
     *
     * @return the sweep that was done, if any
     */
    @Nullable
    Sweep sweep(Stamp certified) {
        Sweep due = overdue;
        if (due != null) {
            overdue = null;
        } else if (planned != null && !certified.isBelow(planned.below())) {
            due = planned;
            planned = null;
        } else {
            return null;
        }
        Stamp below = due.below();
        List.of(recent, named, namedBefore).forEach(states -> states.keySet().removeIf(stamp -> stamp.isBelow(below)));
        return due;
    }

    boolean sweepPlanned() {
        return planned != null;
    }
}
