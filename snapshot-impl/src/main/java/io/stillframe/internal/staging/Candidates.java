package io.stillframe.internal.staging;

import io.stillframe.internal.state.Stamp;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One owner's candidates. Each is kept for the peers that need it, and no peer can push out what another needs. */
final class Candidates {
    /** How many stamps are remembered as too distant, for each peer. */
    private static final int DISTANT_STAMPS = 8;

    private final int perPeer;
    private final Consumer<Candidate> onDropped;
    private final NavigableMap<Stamp, Candidate> all = new TreeMap<>();
    private final Map<Integer, Deque<Candidate>> keptFor = new HashMap<>();
    private final Map<Integer, Deque<Stamp>> distant = new HashMap<>();

    /** Tells {@code onDropped} of each candidate that goes without being admitted. */
    Candidates(int n, Consumer<Candidate> onDropped) {
        // A correct peer's message has at most n stamps of one owner.
        this.perPeer = n + 4;
        this.onDropped = onDropped;
    }

    @Nullable
    Candidate get(Stamp stamp) {
        return all.get(stamp);
    }

    boolean isEmpty() {
        return all.isEmpty();
    }

    /** A copy, lowest first. */
    List<Candidate> list() {
        return List.copyOf(all.values());
    }

    boolean isHighest(Candidate candidate) {
        return all.higherKey(candidate.stamp()) == null;
    }

    void add(Candidate candidate) {
        keep(Objects.requireNonNullElse(all.putIfAbsent(candidate.stamp(), candidate), candidate), candidate.source);
    }

    /** Keeps a candidate for a peer, in place of that peer's oldest if it has too many. */
    void keep(Candidate candidate, int peer) {
        Deque<Candidate> kept = keptFor.computeIfAbsent(peer, first -> new ArrayDeque<>());
        if (!kept.contains(candidate)) {
            kept.add(candidate);
        }
        if (kept.size() > perPeer) {
            Candidate oldest = kept.remove();
            if (keptFor.values().stream().noneMatch(other -> other.contains(oldest))) {
                drop(oldest);
            }
        }
    }

    /** Takes out a candidate that is being admitted. */
    void remove(Candidate candidate) {
        all.remove(candidate.stamp());
        keptFor.values().forEach(kept -> kept.remove(candidate));
    }

    void drop(Candidate candidate) {
        remove(candidate);
        onDropped.accept(candidate);
    }

    /** Notes that a peer's stamp differs too much from the highest admitted state to be fetched for a round. */
    void markDistant(Stamp stamp, int peer) {
        Deque<Stamp> stamps = distant.computeIfAbsent(peer, first -> new ArrayDeque<>());
        stamps.add(stamp);
        if (stamps.size() > DISTANT_STAMPS) {
            stamps.remove();
        }
    }

    boolean isDistant(Stamp stamp, int peer) {
        Deque<Stamp> stamps = distant.get(peer);
        return stamps != null && stamps.contains(stamp);
    }

    void forgetDistances() {
        distant.clear();
    }
}
