package io.stillframe.internal.safety;

import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.state.Equivocation;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.wire.MalformedException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Verifies stamps, each once, and keeps the proof when a member has signed two states with one timestamp. */
public final class StampVerifier {
    private final Cluster cluster;
    private final List<Deque<Stamp>> verified;
    private final Map<Integer, Equivocation> proofs = new TreeMap<>();

    public StampVerifier(Cluster cluster, View stored) {
        this.cluster = cluster;
        this.verified = stored.stamps().stream()
                .<Deque<Stamp>>map(stamp -> new ArrayDeque<>(List.of(stamp)))
                .toList();
    }

    /** The equal stamp that was verified before, if any. Only that one's signature is known to be good. */
    @Nullable
    public Stamp findVerified(Stamp stamp) {
        for (Stamp known : verified.get(stamp.owner())) {
            if (known.equals(stamp)) {
                return known;
            }
        }
        return null;
    }

    /**
     * Throws {@link MalformedException} unless the stamp's owner signed it.
     *
     * @return whether it is new proof that its owner equivocates
     */
    public boolean verify(Stamp stamp) {
        if (!stamp.verify(cluster)) {
            throw new MalformedException("a stamp is not signed by its owner");
        }
        Deque<Stamp> known = verified.get(stamp.owner());
        boolean proof = false;
        for (Stamp other : known) {
            proof |= compare(other, stamp);
        }
        known.push(stamp);
        if (known.size() > Bounds.RECENT_STATES) {
            known.removeLast();
        }
        return proof;
    }

    /**
     * Keeps two verified stamps of one owner as proof, if they have one timestamp and differ.
     *
     * @return whether that is new proof
     */
    public boolean compare(Stamp first, Stamp second) {
        if (first.timestamp() != second.timestamp() || first.equals(second)) {
            return false;
        }
        Equivocation earlier = proofs.get(first.owner());
        // Anyone can replay an old pair, so only a later one counts anew.
        if (earlier != null && earlier.first().timestamp() >= first.timestamp()) {
            return false;
        }
        proofs.put(first.owner(), new Equivocation(first, second));
        return true;
    }

    /** Takes a proof from an earlier run. */
    public void remember(Equivocation proof) {
        proofs.put(proof.first().owner(), proof);
    }

    public List<Equivocation> proofs() {
        return List.copyOf(proofs.values());
    }
}
