package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.ProposalDigest;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.trust.Frames;
import io.stillframe.internal.wire.Reader;
import org.jspecify.annotations.Nullable;

/** Reads frames on the wire. They are authenticated but not encrypted, so that takes no key. */
public final class FrameDecoder {
    static final int SENDER_AT = 1;

    private FrameDecoder() {}

    /** The packet in a frame; throws {@link io.stillframe.internal.wire.MalformedException} if there is none. */
    public static Packet read(byte[] frame, int n) {
        return Packet.read(new Reader(frame, Frames.HEADER_BYTES, frame.length - Frames.MAC_BYTES), n);
    }

    /** The round that a packet belongs to, if any. */
    public static @Nullable Position roundOf(Packet packet) {
        return packet instanceof RoundMessage round
                ? round.position()
                : packet instanceof ProposalDigest digest ? digest.position() : null;
    }
}
