package io.stillframe.internal.packets;

import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.safety.Signatures;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.util.List;

/**
 * A Propose that names its view by a digest, for a peer that has asked for that. A peer that proposes the same view knows
 * what it means. The other fields are those of {@link RoundMessage}.
 */
public record ProposalDigest(long epoch, long nonce, Hash digest, boolean busy, Signatures signatures)
        implements Packet {
    static final int TAG = 8;

    public static Hash of(List<Stamp> view) {
        return Hash.of(Stamp.digest(view));
    }

    public Position position() {
        return new Position(epoch, RoundMessage.PROPOSE);
    }

    /** The message that this stands for, given the view that has its digest. */
    public RoundMessage expand(List<Stamp> view) {
        return new RoundMessage(position(), nonce, List.of(view), new byte[0], busy).endorsing(nonce, signatures);
    }

    static ProposalDigest read(Reader in) {
        return new ProposalDigest(Position.readEpoch(in), in.i64(), Hash.read(in), in.flag(), Signatures.read(in, 1));
    }

    @Override
    public void write(Writer out) {
        signatures.write(digest.write(out.u8(TAG).number(epoch).i64(nonce)).flag(busy));
    }
}
