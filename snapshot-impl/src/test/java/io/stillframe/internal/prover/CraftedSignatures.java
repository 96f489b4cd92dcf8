package io.stillframe.internal.prover;

import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.wire.Writer;
import java.math.BigInteger;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Arrays;
import java.util.HexFormat;

/** Signatures that no library makes, and on which libraries disagree. A liar can make them all, as it knows its own key. */
public final class CraftedSignatures {
    public static final BigInteger P = BigInteger.TWO.pow(255).subtract(BigInteger.valueOf(19));
    public static final BigInteger ORDER =
            BigInteger.TWO.pow(252).add(new BigInteger("27742317777372353535851937790883648493"));
    public static final BigInteger OF_ORDER_EIGHT =
            number(HexFormat.of().parseHex("26e8958fc2b227b045c3f489f2ef98f0d5dfac05d3c63339b13802886d53fc05"));

    private CraftedSignatures() {}

    /** A signature whose R is a given point of small order. It holds if that point is multiplied away. */
    public static byte[] withR(BigInteger r, Identity signer, byte[] publicKey, byte[] message)
            throws NoSuchAlgorithmException {
        MessageDigest sha512 = MessageDigest.getInstance("SHA-512");
        sha512.update(bytes(r));
        sha512.update(publicKey, 0, 32);
        return new Writer()
                .raw(bytes(r))
                .raw(bytes(
                        number(sha512.digest(message)).multiply(secret(signer)).mod(ORDER)))
                .toBytes();
    }

    /** The signer's secret scalar. */
    public static BigInteger secret(Identity signer) throws NoSuchAlgorithmException {
        MessageDigest sha512 = MessageDigest.getInstance("SHA-512");
        return number(Arrays.copyOf(sha512.digest(Arrays.copyOf(signer.secret(), 32)), 32))
                .clearBit(255)
                .setBit(254)
                .shiftRight(3)
                .shiftLeft(3);
    }

    /** The same signature with the group's order added to S. */
    public static byte[] withLargeS(byte[] signature) {
        return new Writer()
                .raw(Arrays.copyOf(signature, 32))
                .raw(bytes(number(Arrays.copyOfRange(signature, 32, 64)).add(ORDER)))
                .toBytes();
    }

    /** The same public key with the point of order two added. */
    public static byte[] withMixedOrder(byte[] publicKey) {
        BigInteger encoded = number(Arrays.copyOf(publicKey, 32));
        BigInteger y = P.subtract(encoded.clearBit(255));
        return bytes(encoded.testBit(255) ? y : y.setBit(255));
    }

    public static BigInteger number(byte[] littleEndian) {
        return new BigInteger(1, org.bouncycastle.util.Arrays.reverse(littleEndian));
    }

    public static byte[] bytes(BigInteger number) {
        return org.bouncycastle.util.Arrays.reverse(org.bouncycastle.util.BigIntegers.asUnsignedByteArray(32, number));
    }
}
