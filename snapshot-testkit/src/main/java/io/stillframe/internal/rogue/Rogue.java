package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.Packet;
import org.jspecify.annotations.Nullable;

/** Stands between an honest member and the network. */
interface Rogue {
    /** Sends whatever it likes in place of a packet of its member's. */
    void outgoing(int peer, Packet packet);

    /** Hears a peer's packet, and returns the frame that its member is to get, if any. */
    default byte @Nullable [] incoming(int peer, Packet packet, byte[] frame) {
        return frame;
    }

    /** Acts unprompted, {@link RogueContext#TICKS_PER_SECOND} times a second once a peer has been heard. */
    default void tick() {}
}
