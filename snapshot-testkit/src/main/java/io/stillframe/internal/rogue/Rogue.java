package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.Packet;
import org.jspecify.annotations.Nullable;

/** Stands between a correct member and the network. */
interface Rogue {
    /** Sends whatever it likes in place of a packet of its member's. */
    void outgoing(int peer, Packet packet);

    /** Hears a peer's packet, and returns the packet that its member is to get, if any. */
    default @Nullable Packet incoming(int peer, Packet packet) {
        return packet;
    }

    /** Acts by itself, {@link RogueContext#TICKS_PER_SECOND} times a second once a peer has been heard. */
    default void tick() {}
}
