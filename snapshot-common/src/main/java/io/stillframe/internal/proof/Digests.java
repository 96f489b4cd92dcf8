package io.stillframe.internal.proof;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.security.DigestException;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.function.IntFunction;
import java.util.function.IntToLongFunction;

/** The hashes and the signed statement that a proof rests on. The first byte of each input says what kind it is. */
public final class Digests {
    public static final int BYTES = 32;
    public static final byte BRANCH = 1;

    private static final byte[] STATEMENT = "stillframe endorsement 1".getBytes(US_ASCII);
    private static final ThreadLocal<MessageDigest> SHA_256 = ThreadLocal.withInitial(() -> named("SHA-256"));

    private Digests() {}

    public static MessageDigest named(String algorithm) {
        try {
            return MessageDigest.getInstance(algorithm);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every JDK has " + algorithm, e);
        }
    }

    public static byte[] sha256(byte[]... parts) {
        MessageDigest digest = SHA_256.get();
        for (byte[] part : parts) {
            digest.update(part);
        }
        return digest.digest();
    }

    /** Hashes the first bytes of an array, and leaves the digest at its start. */
    public static void replaceBySha256(byte[] bytes, int length) {
        MessageDigest digest = SHA_256.get();
        digest.update(bytes, 0, length);
        try {
            digest.digest(bytes, 0, BYTES);
        } catch (DigestException e) {
            throw new IllegalArgumentException("there is no room for a digest", e);
        }
    }

    public static byte[] segment(byte[] name, long version, byte[] value) {
        return sha256(
                ByteBuffer.allocate(10)
                        .put((byte) 0)
                        .put((byte) name.length)
                        .putLong(version)
                        .array(),
                name,
                value);
    }

    public static byte[] branch(byte[] left, byte[] right, byte[] firstOnRight) {
        return sha256(new byte[] {BRANCH}, left, right, firstOnRight);
    }

    /** A request, given the bytes of its fields. */
    static byte[] request(byte[] fields) {
        return sha256(new byte[] {2}, fields);
    }

    /** An inner node of a challenge's tree. */
    public static byte[] pair(byte[] left, byte[] right) {
        return sha256(new byte[] {3}, left, right);
    }

    /** A view, given each member's timestamp and the hash of its state. */
    public static byte[] view(int n, IntToLongFunction timestamp, IntFunction<byte[]> hash) {
        ByteBuffer input = ByteBuffer.allocate(1 + n * (Long.BYTES + BYTES)).put((byte) 4);
        for (int member = 0; member < n; member++) {
            input.putLong(timestamp.applyAsLong(member)).put(hash.apply(member));
        }
        return sha256(input.array());
    }

    /** What a member signs: "I endorsed this view under this challenge, which I took at this time." */
    public static byte[] statement(String cluster, int signer, byte[] view, byte[] challenge, long time) {
        byte[] id = cluster.getBytes(UTF_8);
        return ByteBuffer.allocate(STATEMENT.length + 2 + id.length + 2 * BYTES + Long.BYTES)
                .put(STATEMENT)
                .put((byte) id.length)
                .put(id)
                .put((byte) signer)
                .put(view)
                .put(challenge)
                .putLong(time)
                .array();
    }
}
