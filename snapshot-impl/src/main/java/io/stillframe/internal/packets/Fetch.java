package io.stillframe.internal.packets;

import io.stillframe.internal.request.Names;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.util.ArrayList;
import java.util.List;

/**
 * Asks for parts of a state that the receiver has named or announced.
 *
 * @param id repeated in the {@link Chunk} that answers it
 * @param bulk whether it is part of a transfer beside the rounds, rather than for a round
 * @param base a state that the sender holds, whose subtrees the reply may leave out
 */
public record Fetch(long id, boolean bulk, Stamp target, Stamp base, List<Want> wants) implements Packet {
    static final int TAG = 3;

    /** A subtree: its hash, and a key that leads to it from the root. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    public record Want(byte[] key, Hash hash) {}

    static Fetch read(Reader in, int n) {
        long id = in.i64();
        boolean bulk = in.flag();
        Stamp target = Stamp.read(in, n);
        Stamp base = Stamp.read(in, n);
        List<Want> wants = new ArrayList<>();
        for (int count = in.below(Bounds.WANTS_PER_FETCH + 1); count > 0; count--) {
            wants.add(new Want(in.sized(Names.MAX_LENGTH), Hash.read(in)));
        }
        return new Fetch(id, bulk, target, base, wants);
    }

    @Override
    public void write(Writer out) {
        target.write(out.u8(TAG).i64(id).flag(bulk));
        base.write(out);
        out.number(wants.size());
        wants.forEach(want -> want.hash().write(out.sized(want.key())));
    }
}
