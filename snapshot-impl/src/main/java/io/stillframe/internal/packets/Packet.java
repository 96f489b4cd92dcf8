package io.stillframe.internal.packets;

import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;

/** The content of one frame. */
public sealed interface Packet
        permits Ping, RoundMessage, ProposalDigest, OfferReply, Fetch, Chunk, Announcement, Terms {
    void write(Writer out);

    default byte[] toBytes() {
        Writer out = new Writer();
        write(out);
        return out.toBytes();
    }

    /** Reads a whole packet of a cluster of {@code n}, or throws {@link MalformedException}. */
    static Packet read(Reader in, int n) {
        Packet packet = switch (in.u8()) {
            case Ping.TAG -> Ping.read(in);
            case RoundMessage.TAG -> RoundMessage.read(in, n);
            case ProposalDigest.TAG -> ProposalDigest.read(in);
            case OfferReply.TAG -> OfferReply.read(in);
            case Fetch.TAG -> Fetch.read(in, n);
            case Chunk.TAG -> Chunk.read(in);
            case Announcement.TAG -> Announcement.read(in, n);
            case Terms.TAG -> Terms.read(in);
            default -> throw new MalformedException("an unknown kind of packet");
        };
        in.finish();
        return packet;
    }
}
