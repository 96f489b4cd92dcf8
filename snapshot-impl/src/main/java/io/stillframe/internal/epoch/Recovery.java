package io.stillframe.internal.epoch;

import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.safety.Certifier;
import io.stillframe.internal.safety.Endorser;
import io.stillframe.internal.safety.SyncTracker;
import io.stillframe.internal.state.View;
import org.jspecify.annotations.Nullable;

/**
 * Brings a member back after it lost its disk. It has forgotten what it endorsed, so it endorses nothing meanwhile,
 * and every view that it sees certified was certified by n - f others.
 *
 * <ol>
 *   <li>A first certified view gives back its own segments, with every write that was ever acknowledged.
 *   <li>It signs that state anew, under a timestamp past all that it may have used.
 *   <li>A view with the new stamp is certified. Any view that its forgotten endorsements still help to certify shares a
 *       correct endorser with this one and lacks the new stamp, so it is lower. This view is thus a safe floor.
 * </ol>
 */
final class Recovery {
    private final int me;
    private final LocalWriter writer;
    private final Certifier certifier;
    private final SyncTracker disk;
    private final Endorser endorser;
    private boolean resigned;
    private @Nullable View safeFloor;

    Recovery(int me, LocalWriter writer, Certifier certifier, SyncTracker disk, Endorser endorser) {
        this.me = me;
        this.writer = writer;
        this.certifier = certifier;
        this.disk = disk;
        this.endorser = endorser;
    }

    /** Takes the next step, if its time has come. */
    void advance() {
        View view = certifier.view();
        if (!resigned && certifier.started()) {
            resigned = true;
            writer.resumeFrom(view.get(me), Bounds.TIMESTAMP_WINDOW);
        } else if (safeFloor == null && resigned && view.stamp(me).compareTo(writer.signed()) >= 0) {
            safeFloor = view;
        }
        // All that an epoch endorses is at least its proposal, so endorsing may resume once that is high enough.
        if (safeFloor != null && safeFloor.leq(endorser.proposal())) {
            disk.require(endorser.floor());
            disk.recovered();
        }
    }
}
