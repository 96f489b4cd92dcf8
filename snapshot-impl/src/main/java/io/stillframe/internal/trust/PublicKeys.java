package io.stillframe.internal.trust;

import java.util.Arrays;
import org.bouncycastle.crypto.params.Ed25519PublicKeyParameters;
import org.bouncycastle.crypto.params.X25519PublicKeyParameters;
import org.bouncycastle.math.ec.rfc8032.Ed25519;
import org.jspecify.annotations.Nullable;

/**
 * The public half of an {@link Identity}: an Ed25519 key for signatures and an X25519 key for pairwise secrets.
 * It is not final so that a simulation can remember what it has verified.
 */
public class PublicKeys {
    public static final int BYTES = 64;
    public static final int SIGNATURE_BYTES = Ed25519.SIGNATURE_SIZE;

    private final byte[] encoded;
    private final Ed25519PublicKeyParameters signing;
    private final NativeEd25519 nativeSigning;

    /** Reads the two keys, one after the other; throws {@link IllegalArgumentException} if they are no keys. */
    public PublicKeys(byte[] encoded) {
        if (encoded.length != BYTES) {
            throw new IllegalArgumentException("a public key has " + BYTES + " bytes, not " + encoded.length);
        }
        this.encoded = encoded.clone();
        this.signing = new Ed25519PublicKeyParameters(encoded, 0);
        this.nativeSigning = NativeEd25519.checking(encoded);
    }

    /** Accepts exactly what Bouncy Castle accepts, with or without native code: members that differ here split for good. */
    public boolean verify(byte[] message, byte[] signature) {
        return signature.length == SIGNATURE_BYTES
                && (nativeSigning.confirms(message, signature)
                        || signing.verify(Ed25519.Algorithm.Ed25519, null, message, 0, message.length, signature, 0));
    }

    public byte[] encoded() {
        return encoded.clone();
    }

    X25519PublicKeyParameters exchange() {
        return new X25519PublicKeyParameters(encoded, BYTES / 2);
    }

    @Override
    public final boolean equals(@Nullable Object other) {
        return other instanceof PublicKeys keys && Arrays.equals(encoded, keys.encoded);
    }

    @Override
    public final int hashCode() {
        return Arrays.hashCode(encoded);
    }
}
