package io.stillframe.internal.staging;

import io.stillframe.internal.packets.Announcement;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.state.Difference;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/** A legal state that this member holds, but has not admitted. */
final class Candidate {
    static final long NOT_YET = Long.MAX_VALUE;

    final Stamped stamped;

    /** The peer that supplied it; this member, if it is its own. */
    final int source;

    /** Whether it came by a transfer beside the rounds. */
    final boolean bulk;

    /** The work that built it from admitted states, which also bounds the memory that it adds. */
    final long built;

    /** Its difference from the owner's highest admitted state. The measurement stops once it is known to be large. */
    Difference difference = new Difference(0, 0);

    /** Whether a large difference was measured up to the limit of one sync. */
    boolean measuredFully;

    /** How far the owner's state had travelled at the measurement. */
    long measuredAt;

    /** How far the owner's state had travelled when this one began to be built. */
    final long builtAt;

    /** Whether it has one of its owner's few places for very large states. */
    boolean veryLarge;

    /** What its owner has paid for it. */
    long charged;

    /** Whether f + 1 peers, and so a correct one, have admitted it. */
    boolean vouched;

    Announcement.@Nullable Stage stage;
    long wantedAt;
    long heldByQuorumAt = NOT_YET;
    long retractedAt = Bounds.LONG_AGO;

    /** The segments that are yet to be copied to disk, once a copy has begun. */
    @Nullable
    Iterator<Leaf> uncopied;

    boolean copied;

    Candidate(Stamped stamped, int source, boolean bulk, long built, long builtAt, long now) {
        this.builtAt = builtAt;
        this.stamped = stamped;
        this.source = source;
        this.bulk = bulk;
        this.built = built;
        this.wantedAt = now;
        this.charged = source == stamped.stamp().owner() ? built : 0;
    }

    Stamp stamp() {
        return stamped.stamp();
    }

    /** How far admitting it moves the owner's state. A state that was built wastefully counts for its memory. */
    long weight() {
        return Math.max(difference.distance(), built);
    }
}
