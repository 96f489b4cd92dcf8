package io.stillframe.internal.safety;

import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Identity;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Releases endorsements, in epochs and for offers alike. No one may be told of an endorsement, and it may not be counted,
 * until it is released here. That takes three things:
 *
 * <ol>
 *   <li>The member remembers all that it has endorsed: it is not recovering from a lost disk.
 *   <li>The disk has the view.
 *   <li>The view is comparable with every view that was released before. {@link Endorser} ensures that, so a view that
 *       fails here is a bug, and stops the member.
 * </ol>
 */
public final class EndorsementGate {
    /** What the gate says of an endorsement. */
    public enum Result {
        RELEASED,
        /** Ask again when the disk has synced. */
        SAVING,
        /** The member is recovering, or its disk fails. */
        REFUSED
    }

    private final Cluster cluster;
    private final int me;
    private final Identity identity;
    private final SyncTracker disk;
    private final boolean mayEndorseWhileRecovering;
    private final int capacity;

    /**
     * The highest released views, in rising order, as stamps so as to keep no state alive. The first is at least all the
     * others that were ever released.
     */
    private final List<List<Stamp>> chain = new ArrayList<>();

    public EndorsementGate(Cluster cluster, int me, Identity identity, SyncTracker disk) {
        this.cluster = cluster;
        this.me = me;
        this.identity = identity;
        this.disk = disk;
        // With f = 0 every certificate has all the other members in it, and they have forgotten nothing.
        this.mayEndorseWhileRecovering = cluster.f() == 0;
        // More than the endorsements of one epoch, together with an offer of each peer that still waits for the disk.
        this.capacity = 2 * cluster.n() + 4;
        chain.add(disk.saved().stamps());
    }

    /** Releases the endorsements of all these views or of none, and asks for a save if one is needed. */
    public Result release(List<View> views) {
        views.forEach(disk::require);
        if (disk.recovering() && !mayEndorseWhileRecovering) {
            return Result.REFUSED;
        }
        for (View view : views) {
            if (!view.leq(disk.saved())) {
                return disk.error() == null ? Result.SAVING : Result.REFUSED;
            }
        }
        views.forEach(view -> extendChain(view.stamps()));
        return Result.RELEASED;
    }

    /** Signs the endorsements of views that {@link #release} has released, if they were made under a challenge. */
    public Signatures sign(List<View> released, @Nullable Challenge challenge) {
        if (challenge == null || released.isEmpty()) {
            return Signatures.NONE;
        }
        List<byte[]> signatures = new ArrayList<>();
        for (View view : released) {
            if (!view.leq(disk.saved())) {
                throw new IllegalStateException("an endorsement of " + view + " is signed before it is on disk");
            }
            signatures.add(identity.sign(challenge.statement(cluster, me, view.stamps())));
        }
        return new Signatures(challenge.takenAt(), signatures);
    }

    private void extendChain(List<Stamp> view) {
        int below = chain.size() - 1;
        while (!Stamp.leq(chain.get(below), view)) {
            if (below == 0 || !Stamp.leq(view, chain.get(below))) {
                throw new IllegalStateException("an endorsement of " + view + " conflicts with " + chain.get(below));
            }
            below--;
        }
        if (!chain.get(below).equals(view)) {
            chain.add(below + 1, view);
        }
        if (chain.size() > capacity) {
            chain.remove(0);
        }
    }
}
