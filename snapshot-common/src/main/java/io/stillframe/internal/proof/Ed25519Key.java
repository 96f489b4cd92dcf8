package io.stillframe.internal.proof;

import java.math.BigInteger;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.MessageDigest;
import java.security.PublicKey;
import java.security.Signature;
import java.security.spec.EdECPoint;
import java.security.spec.EdECPublicKeySpec;
import java.security.spec.NamedParameterSpec;
import java.util.Objects;
import java.util.function.BiPredicate;
import org.jspecify.annotations.Nullable;

/**
 * Checks Ed25519 signatures, and accepts exactly those that members accept: RFC 8032's equation with the cofactor, and
 * canonical encodings only.
 *
 * <p>The JDK leaves the cofactor out, so a liar could craft a signature that members put in a proof and the JDK refuses.
 * What the JDK refuses is therefore checked again here, slowly. The members' library is too large for a client.
 */
public final class Ed25519Key implements BiPredicate<byte[], byte[]> {
    private static final BigInteger P = BigInteger.TWO.pow(255).subtract(BigInteger.valueOf(19));
    private static final BigInteger ORDER =
            BigInteger.TWO.pow(252).add(new BigInteger("27742317777372353535851937790883648493"));
    private static final BigInteger D =
            times(BigInteger.valueOf(-121665), BigInteger.valueOf(121666).modInverse(P));
    private static final BigInteger COFACTOR = BigInteger.valueOf(8);
    private static final int BYTES = 32;

    /** A point of the curve, in projective coordinates. */
    private record Point(BigInteger x, BigInteger y, BigInteger z) {
        static final Point ZERO = new Point(BigInteger.ZERO, BigInteger.ONE, BigInteger.ONE);

        Point plus(Point other) {
            BigInteger zz = times(z, other.z);
            BigInteger xx = times(x, other.x);
            BigInteger yy = times(y, other.y);
            BigInteger dxy = times(D, times(xx, yy));
            BigInteger belowX = times(zz, zz).add(dxy);
            BigInteger belowY = times(zz, zz).subtract(dxy);
            BigInteger cross = times(x, other.y).add(times(y, other.x));
            return new Point(
                    times(times(zz, cross), belowY), times(times(zz, yy.add(xx)), belowX), times(belowX, belowY));
        }

        Point scaled(BigInteger factor) {
            Point sum = ZERO;
            for (int bit = factor.bitLength() - 1; bit >= 0; bit--) {
                sum = sum.plus(sum);
                sum = factor.testBit(bit) ? sum.plus(this) : sum;
            }
            return sum;
        }

        boolean same(Point other) {
            return times(x, other.z).equals(times(other.x, z))
                    && times(y, other.z).equals(times(other.y, z));
        }
    }

    private final byte[] encoded;
    private final Point point;
    private final PublicKey key;

    /** Throws {@link IllegalArgumentException} unless these 32 bytes are a key that a member may have. */
    public Ed25519Key(byte[] encoded) {
        Point decoded = encoded.length == BYTES ? decode(littleEndian(encoded, 0, BYTES)) : null;
        if (decoded == null || decoded.scaled(COFACTOR).same(Point.ZERO)) {
            throw new IllegalArgumentException("a public key is no Ed25519 key");
        }
        this.encoded = encoded.clone();
        this.point = decoded;
        try {
            this.key = KeyFactory.getInstance("Ed25519")
                    .generatePublic(new EdECPublicKeySpec(
                            NamedParameterSpec.ED25519, new EdECPoint(decoded.x.testBit(0), decoded.y)));
        } catch (GeneralSecurityException e) {
            throw new IllegalStateException("every JDK has Ed25519", e);
        }
    }

    @Override
    public boolean test(byte[] message, byte[] signature) {
        return signature.length == 2 * BYTES
                && (holdsForTheJdk(message, signature) || holdsWithCofactor(message, signature));
    }

    private boolean holdsForTheJdk(byte[] message, byte[] signature) {
        try {
            Signature verifier = Signature.getInstance("Ed25519");
            verifier.initVerify(key);
            verifier.update(message);
            return verifier.verify(signature);
        } catch (GeneralSecurityException malformed) {
            return false;
        }
    }

    private boolean holdsWithCofactor(byte[] message, byte[] signature) {
        Point r = decode(littleEndian(signature, 0, BYTES));
        BigInteger s = littleEndian(signature, BYTES, 2 * BYTES);
        if (r == null || s.compareTo(ORDER) >= 0) {
            return false;
        }
        MessageDigest sha512 = Digests.named("SHA-512");
        sha512.update(signature, 0, BYTES);
        sha512.update(encoded);
        BigInteger k = littleEndian(sha512.digest(message), 0, 2 * BYTES).mod(ORDER);
        Point base = Objects.requireNonNull(
                decode(times(BigInteger.valueOf(4), BigInteger.valueOf(5).modInverse(P))));
        return base.scaled(s).scaled(COFACTOR).same(r.plus(point.scaled(k)).scaled(COFACTOR));
    }

    /** The point that a number encodes: y, with the lowest bit of x on top. Null if there is none, or it is not canonical. */
    private static @Nullable Point decode(BigInteger encoded) {
        BigInteger y = encoded.clearBit(255);
        BigInteger square = times(
                times(y, y).subtract(BigInteger.ONE),
                times(D, times(y, y)).add(BigInteger.ONE).modInverse(P));
        BigInteger x = square.modPow(P.add(BigInteger.valueOf(3)).shiftRight(3), P);
        x = times(x, x).equals(square) ? x : times(x, BigInteger.TWO.modPow(P.shiftRight(2), P));
        if (y.compareTo(P) >= 0 || !times(x, x).equals(square) || (x.signum() == 0 && encoded.testBit(255))) {
            return null;
        }
        return new Point(x.testBit(0) == encoded.testBit(255) ? x : P.subtract(x), y, BigInteger.ONE);
    }

    private static BigInteger times(BigInteger a, BigInteger b) {
        return a.multiply(b).mod(P);
    }

    private static BigInteger littleEndian(byte[] bytes, int from, int to) {
        byte[] reversed = new byte[to - from];
        for (int i = 0; i < reversed.length; i++) {
            reversed[i] = bytes[to - 1 - i];
        }
        return new BigInteger(1, reversed);
    }
}
