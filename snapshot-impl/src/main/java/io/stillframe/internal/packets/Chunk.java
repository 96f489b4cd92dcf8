package io.stillframe.internal.packets;

import io.stillframe.Transport;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;

/** Answers a {@link Fetch} with its first few subtrees, or with none if the sender no longer holds that state. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record Chunk(long id, byte[] subtrees) implements Packet {
    static final int TAG = 4;

    static Chunk read(Reader in) {
        return new Chunk(in.i64(), in.sized(Transport.MAX_FRAME_BYTES));
    }

    @Override
    public void write(Writer out) {
        out.u8(TAG).i64(id).sized(subtrees);
    }
}
