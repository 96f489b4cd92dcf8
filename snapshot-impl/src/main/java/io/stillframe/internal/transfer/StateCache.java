package io.stillframe.internal.transfer;

import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.state.Delta;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.wire.MalformedException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The states that this member holds: each owner's recent ones, and all that it has lately retained for. */
public final class StateCache {
    /** A state, and how much memory it takes beyond the one before it. */
    private record Recent(Stamped stamped, long weight) {}

    /** A delta that came before the state that it starts from. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Early(Stamp base, Stamp stamp, byte[] delta) {}

    private static final class Shelf {
        final Deque<Recent> recent = new ArrayDeque<>();
        final Map<Stamp, Stamped> index = new HashMap<>();
        final Deque<Early> early = new ArrayDeque<>();
        long recentBytes;
        long earlyBytes;
    }

    private final Limits limits;
    private final List<Shelf> shelves;
    private Map<Stamp, Stamped> retained = new HashMap<>();
    private Map<Stamp, Stamped> retainedBefore = new HashMap<>();
    private long additions;

    public StateCache(View stored, Limits limits) {
        this.limits = limits;
        this.shelves = Stream.generate(Shelf::new).limit(stored.size()).toList();
        for (int owner = 0; owner < stored.size(); owner++) {
            shelve(stored.get(owner), 0);
        }
    }

    public @Nullable Stamped get(Stamp stamp) {
        Stamped held = shelves.get(stamp.owner()).index.get(stamp);
        if (held == null) {
            held = retained.getOrDefault(stamp, retainedBefore.get(stamp));
        }
        return held == null && stamp.timestamp() == 0 && stamp.hash().equals(Hash.ZERO)
                ? Stamped.initial(stamp.owner())
                : held;
    }

    /** The state of this owner that came last. */
    Stamped latest(int owner) {
        return shelves.get(owner).recent.getLast().stamped();
    }

    /** Changes whenever a state is added. */
    public long additions() {
        return additions;
    }

    /** Keeps a view's states through this epoch and the next, however many others their owners send meanwhile. */
    public void retain(View view) {
        for (int owner = 0; owner < view.size(); owner++) {
            retained.put(view.stamp(owner), view.get(owner));
        }
    }

    public void nextEpoch() {
        retainedBefore = retained;
        retained = new HashMap<>();
    }

    /**
     * Takes the delta that an owner sent beside its verified stamp, now or when its base arrives. Throws {@link
     * MalformedException} if the result is not the legal state that the stamp names.
     */
    public void addDelta(Stamp stamp, byte[] delta) {
        Early next = new Early(Delta.base(stamp.owner(), delta), stamp, delta);
        Stamped base = get(next.base());
        if (base != null) {
            add(apply(base, next), base, weight(delta));
            return;
        }
        Shelf shelf = shelves.get(stamp.owner());
        shelf.early.add(next);
        shelf.earlyBytes += delta.length;
        while (shelf.early.size() > Bounds.RECENT_STATES || shelf.earlyBytes > Bounds.RECENT_BYTES) {
            shelf.earlyBytes -= shelf.early.remove().delta().length;
        }
    }

    /** Adds a state that was built from {@code base} and about {@code freshBytes} more. */
    public void add(Stamped stamped, Stamped base, long freshBytes) {
        int owner = stamped.stamp().owner();
        shelve(
                stamped,
                base.equals(latest(owner)) ? freshBytes : stamped.state().bytes());
        // Following the deltas that came during a fetch is what lets a catch-up end under continuous writes.
        Shelf shelf = shelves.get(owner);
        for (Iterator<Early> deltas = shelf.early.iterator(); deltas.hasNext(); ) {
            Early next = deltas.next();
            if (next.base().equals(latest(owner).stamp())) {
                deltas.remove();
                shelf.earlyBytes -= next.delta().length;
                try {
                    shelve(apply(latest(owner), next), weight(next.delta()));
                } catch (MalformedException ownerLied) {
                    // Whoever supplied the base is not to blame, and the stamp simply stays unheld.
                    return;
                }
            }
        }
    }

    private Stamped apply(Stamped base, Early next) {
        return Stamped.checked(next.stamp(), Delta.apply(base, next.delta(), limits), limits);
    }

    /** About how much memory a delta adds: small entries cost more in copied branches than in bytes. */
    public static long weight(byte[] delta) {
        return Math.min(8L * delta.length, delta.length + Bounds.RECENT_BYTES / 8);
    }

    private void shelve(Stamped stamped, long weight) {
        Shelf shelf = shelves.get(stamped.stamp().owner());
        shelf.recent.add(new Recent(stamped, weight));
        shelf.index.put(stamped.stamp(), stamped);
        shelf.recentBytes += weight;
        while (shelf.recent.size() > Bounds.RECENT_STATES
                || (shelf.recentBytes > Bounds.RECENT_BYTES && shelf.recent.size() > 1)) {
            Recent oldest = shelf.recent.remove();
            shelf.recentBytes -= oldest.weight();
            if (shelf.recent.stream().noneMatch(other -> other.stamped().equals(oldest.stamped()))) {
                shelf.index.remove(oldest.stamped().stamp());
            }
        }
        additions++;
    }
}
