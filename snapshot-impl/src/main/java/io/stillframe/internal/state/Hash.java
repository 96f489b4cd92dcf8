package io.stillframe.internal.state;

import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.nio.ByteBuffer;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;

/** A SHA-256 digest. */
public record Hash(long a, long b, long c, long d) implements Comparable<Hash> {
    /** Names the empty state. */
    public static final Hash ZERO = new Hash(0, 0, 0, 0);

    private static final ThreadLocal<MessageDigest> SHA_256 = ThreadLocal.withInitial(() -> {
        try {
            return MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has SHA-256", e);
        }
    });

    static Hash ofLeaf(byte[] name, long version, byte[] value) {
        MessageDigest digest = SHA_256.get();
        digest.update(ByteBuffer.allocate(10)
                .put((byte) 0)
                .put((byte) name.length)
                .putLong(version)
                .array());
        digest.update(name);
        digest.update(value);
        return finish(digest);
    }

    /** Covers the first name on the right too, so that whoever knows a branch can ask any member for its children. */
    public static Hash ofBranch(Hash left, Hash right, byte[] firstOnRight) {
        ByteBuffer input = ByteBuffer.allocate(65 + firstOnRight.length).put((byte) 1);
        input.putLong(left.a).putLong(left.b).putLong(left.c).putLong(left.d);
        input.putLong(right.a).putLong(right.b).putLong(right.c).putLong(right.d);
        MessageDigest digest = SHA_256.get();
        digest.update(input.put(firstOnRight).array());
        return finish(digest);
    }

    private static Hash finish(MessageDigest digest) {
        ByteBuffer bytes = ByteBuffer.wrap(digest.digest());
        return new Hash(bytes.getLong(), bytes.getLong(), bytes.getLong(), bytes.getLong());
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
        return HexFormat.of().formatHex(write(new Writer()).toBytes());
    }
}
