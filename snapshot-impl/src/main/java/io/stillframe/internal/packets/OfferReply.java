package io.stillframe.internal.packets;

import io.stillframe.internal.safety.Signatures;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;

/** Answers an offer, which its nonce names: the sender has endorsed exactly that view, or it cannot. */
public record OfferReply(long nonce, boolean endorsed, Signatures signatures) implements Packet {
    static final int TAG = 5;

    /** A reply with no signature. */
    public OfferReply(long nonce, boolean endorsed) {
        this(nonce, endorsed, Signatures.NONE);
    }

    static OfferReply read(Reader in) {
        return new OfferReply(in.i64(), in.flag(), Signatures.read(in, 1));
    }

    @Override
    public void write(Writer out) {
        signatures.write(out.u8(TAG).i64(nonce).flag(endorsed));
    }
}
