package io.stillframe.internal.state;

import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;

/** The bytes that turn one of a member's states into its next. They travel beside the new stamp. */
public final class Delta {
    private Delta() {}

    public static byte[] between(Stamped base, MemberState next) {
        Writer out = base.stamp().hash().write(new Writer().number(base.timestamp()));
        next.changesSince(base.state(), new MemberState.Changes() {
            @Override
            public void put(Leaf segment) {
                segment.write(out.flag(true));
            }

            @Override
            public void remove(Leaf segment) {
                out.flag(false).sized(segment.key());
            }
        });
        return out.toBytes();
    }

    /** The stamp, without its signature, of the state that a delta starts from. */
    public static Stamp base(int owner, byte[] delta) {
        return readBase(owner, new Reader(delta));
    }

    /** Applies a peer's delta, checking each name and value; throws {@link MalformedException}. */
    public static MemberState apply(Stamped base, byte[] delta, Limits limits) {
        Reader in = new Reader(delta);
        Stamp expected = readBase(base.stamp().owner(), in);
        if (!expected.equals(base.stamp())) {
            throw new IllegalArgumentException("a delta from " + expected + " does not apply to " + base.stamp());
        }
        MemberState state = base.state();
        for (int entries = 0; in.remaining() > 0; entries++) {
            if (entries == Limits.BATCH_ENTRIES) {
                throw new MalformedException("a delta has too many entries");
            }
            state = in.flag() ? state.with(Leaf.read(in, limits)) : state.without(Keys.read(in));
        }
        return state;
    }

    private static Stamp readBase(int owner, Reader in) {
        return new Stamp(owner, in.number(), Hash.read(in), new byte[0]);
    }
}
