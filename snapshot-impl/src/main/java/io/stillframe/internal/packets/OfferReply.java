package io.stillframe.internal.packets;

import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;

/** Answers an offer, which its nonce names: the sender has endorsed exactly that view, or it cannot. */
public record OfferReply(long nonce, boolean endorsed) implements Packet {
    static final int TAG = 5;

    static OfferReply read(Reader in) {
        return new OfferReply(in.i64(), in.flag());
    }

    @Override
    public void write(Writer out) {
        out.u8(TAG).i64(nonce).flag(endorsed);
    }
}
