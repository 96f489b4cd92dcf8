package io.stillframe.internal.state;

import io.stillframe.internal.proof.Digests;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.HexFormat;

/** A SHA-256 digest. */
public record Hash(long a, long b, long c, long d) implements Comparable<Hash> {
    /** Names the empty state. */
    public static final Hash ZERO = new Hash(0, 0, 0, 0);

    /** Covers the first name on the right too, so that whoever knows a branch can ask any member for its children. */
    public static Hash ofBranch(Hash left, Hash right, byte[] firstOnRight) {
        return of(Digests.branch(left.toBytes(), right.toBytes(), firstOnRight));
    }

    public static Hash of(byte[] digest) {
        ByteBuffer bytes = ByteBuffer.wrap(digest);
        return new Hash(bytes.getLong(), bytes.getLong(), bytes.getLong(), bytes.getLong());
    }

    public byte[] toBytes() {
        return ByteBuffer.allocate(Digests.BYTES)
                .putLong(a)
                .putLong(b)
                .putLong(c)
                .putLong(d)
                .array();
    }

    public static Hash read(Reader in) {
        return new Hash(in.i64(), in.i64(), in.i64(), in.i64());
    }

    public Writer write(Writer out) {
        return out.i64(a).i64(b).i64(c).i64(d);
    }

    @Override
    public int compareTo(Hash other) {
        return Arrays.compareUnsigned(new long[] {a, b, c, d}, new long[] {other.a, other.b, other.c, other.d});
    }

    @Override
    public String toString() {
        return HexFormat.of().formatHex(toBytes());
    }
}
