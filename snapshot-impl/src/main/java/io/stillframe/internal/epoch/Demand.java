package io.stillframe.internal.epoch;

import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.safety.Certifier;
import io.stillframe.internal.safety.SyncTracker;
import io.stillframe.internal.staging.Staging;
import io.stillframe.internal.state.View;

/** Knows whether this member has a reason of its own for another epoch, and what it would bring to one. */
final class Demand {
    private final LocalWriter writer;
    private final Operations operations;

    private final Certifier certifier;
    private final SyncTracker disk;
    private final Staging staging;

    /** At least every view heard in a Collect, late ones included. */
    private View known;

    /** A nonce for which this member wants a certified view even if no client does, as it may have missed writes. */
    private long refreshNonce;

    private boolean watched;

    Demand(LocalWriter writer, Operations operations, Certifier certifier, SyncTracker disk, Staging staging) {
        this.staging = staging;
        this.writer = writer;
        this.operations = operations;

        this.certifier = certifier;
        this.disk = disk;
        this.known = disk.saved();
        this.refreshNonce = certifier.nextNonce();
    }

    boolean hasWork() {
        return writer.hasNews()
                || operations.needEpoch(writer.showable().timestamp())
                || !certifier.freshFor(refreshNonce)
                || !known.leq(certifier.view())
                || disk.recovering()
                || (watched && behindOnCertificates());
    }

    /** Whether this member has admitted a state, as from another's offer, and not yet seen a certified view with it. */
    boolean behindOnCertificates() {
        return !staging.highest().leq(certifier.view());
    }

    /** Whether clients here are waiting for the rounds, as opposed to a large transfer. */
    boolean busy() {
        return operations.hasScans() || (operations.waiting() > 0 && !writer.writesInBulk());
    }

    /** What a round's messages say of the clients here. */
    boolean busyIn(int round) {
        return busy() && (round != RoundMessage.PROPOSE || operations.needLaterEpoch());
    }

    /** Whether operations are nearly ready, which would cost an epoch of their own if one started now. */
    boolean moreComing(long now) {
        return writer.saving() || operations.gathering(now);
    }

    /** How long the oldest operation has waited. */
    long longestWait(long now) {
        return operations.longestWait(now);
    }

    /** The view to offer or to collect. It is at least the floor, as only admitted states are ever endorsed. */
    View highestKnown() {
        return staging.highest();
    }

    void learn(View view) {
        known = known.join(view);
    }

    /** Asks for a view that is certified under this nonce or a later one. */
    void refresh(long nonce) {
        refreshNonce = nonce;
    }

    /** Says whether anyone here wants to hear of each new view. */
    void setWatched(boolean watched) {
        this.watched = watched;
    }
}
