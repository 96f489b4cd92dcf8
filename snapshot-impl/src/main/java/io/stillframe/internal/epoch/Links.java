package io.stillframe.internal.epoch;

import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Frames;
import io.stillframe.internal.trust.Identity;
import org.jspecify.annotations.Nullable;

/** This member's authenticated links to its peers. */
final class Links {
    private final int n;
    private final int me;
    private final Frames frames;
    private final Effects effects;
    private long pingedAt = Bounds.LONG_AGO;
    private long bytesSent;
    private long rejectedFrames;

    Links(Cluster cluster, int me, Identity identity, Effects effects) {
        this.n = cluster.n();
        this.me = me;
        this.frames = cluster.frames(me, identity);
        this.effects = effects;
    }

    Frames.@Nullable Opened open(byte[] frame) {
        Frames.Opened opened = frames.open(frame);
        rejectedFrames += opened == null ? 1 : 0;
        return opened;
    }

    void send(int peer, Packet packet) {
        send(peer, packet.toBytes());
    }

    void send(int peer, byte[] packet) {
        byte[] frame = frames.seal(peer, packet);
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

    /** Tells everyone where this member is, twice a second. */
    void ping(Position position, long now) {
        if (now - pingedAt >= Bounds.PING) {
            pingedAt = now;
            broadcast(new Ping(position, Ping.Wish.NOTHING));
        }
    }

    long bytesSent() {
        return bytesSent;
    }

    long rejectedFrames() {
        return rejectedFrames;
    }
}
