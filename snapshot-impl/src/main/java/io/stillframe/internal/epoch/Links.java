package io.stillframe.internal.epoch;

import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.shares.HoldReason;
import io.stillframe.internal.shares.Shares;
import io.stillframe.internal.state.Work;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Frames;
import io.stillframe.internal.trust.Identity;
import org.jspecify.annotations.Nullable;

/** This member's authenticated links to its peers. It keeps each within its share of frames. */
final class Links {

    private final int n;
    private final int me;
    private final Frames frames;
    private final Shares shares;
    private final Effects effects;
    private final long[] pausedUntil;
    private final Incompatibilities incompatibilities;

    private long bytesSent;
    private long rejectedFrames;

    Links(
            Cluster cluster,
            int me,
            Identity identity,
            Shares shares,
            Incompatibilities incompatibilities,
            Effects effects) {
        this.incompatibilities = incompatibilities;
        this.n = cluster.n();
        this.me = me;
        this.frames = cluster.frames(me, identity);
        this.shares = shares;
        this.effects = effects;
        this.pausedUntil = new long[n];
    }

    /**
     * Charges a frame to its link, and opens it unless it is forged, in another format, or far over the link's share. Until
     * the frame is authenticated only its connection can be charged, as anyone can write any sender into it.
     *
     * @param link the member whose connection it came on, or {@link Transport#UNKNOWN_LINK}
     */
    Frames.@Nullable Opened open(byte[] frame, int link, long now) {
        boolean known = link >= 0 && link < n;
        if (known && !charge(link, frame, now)) {
            return null;
        }
        Frames.Opened opened = frame.length > 0 && frame[0] == Cluster.TERMS_FORMAT
                ? incompatibilities.openTerms(frame)
                : frames.openAnyFormat(frame);
        if (opened == null || (known && opened.sender() != link)) {
            // A peer whose cluster file differs is named for that.
            rejectedFrames += known && incompatibilities.cause(link, now) != null ? 0 : 1;
            return null;
        }
        if (!known && !charge(opened.sender(), frame, now)) {
            return null;
        }
        return incompatibilities.accept(opened, now) ? opened : null;
    }

    /** Returns whether to go on with the frame. A transport that cannot pause a link loses its frames instead. */
    private boolean charge(int link, byte[] frame, long now) {
        long debt = shares.frameDebt(link, now);
        if (debt < Bounds.SILENCE) {
            shares.chargeFrames(link, Work.FRAME + Work.ofReading(frame.length), now);
        }
        return debt < Bounds.LINK_DEBT;
    }

    /** Stops reading a link for as long as it is over its share. */
    void limit(int link, long now) {
        long debt = link >= 0 && link < n ? shares.frameDebt(link, now) : 0;
        if (debt > 0) {
            shares.noteHeldBack(link, HoldReason.FRAMES, now);
            if (now + debt > pausedUntil[link]) {
                pausedUntil[link] = now + debt + Bounds.LINK_PAUSE;
                effects.pause(link, debt + Bounds.LINK_PAUSE);
            }
        }
    }

    boolean paused(int link, long now) {
        return now < pausedUntil[link];
    }

    /** Tells a peer what this member's cluster file says. */
    void sendTerms(int peer) {
        sendFrame(peer, incompatibilities.sealTerms(peer));
    }

    void send(int peer, Packet packet) {
        sendFrame(peer, frames.seal(peer, packet.toBytes()));
    }

    private void sendFrame(int peer, byte[] frame) {
        bytesSent += frame.length;
        effects.send(peer, frame);
    }

    void broadcast(Packet packet) {
        for (int peer = 0; peer < n; peer++) {
            if (peer != me) {
                send(peer, packet);
            }
        }
    }

    long bytesSent() {
        return bytesSent;
    }

    long rejectedFrames() {
        return rejectedFrames;
    }
}
