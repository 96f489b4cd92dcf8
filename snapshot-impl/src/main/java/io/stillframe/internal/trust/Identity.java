package io.stillframe.internal.trust;

import io.stillframe.internal.wire.Writer;
import java.nio.ByteBuffer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.random.RandomGenerator;
import org.bouncycastle.crypto.params.Ed25519PrivateKeyParameters;
import org.bouncycastle.crypto.params.X25519PrivateKeyParameters;
import org.bouncycastle.math.ec.rfc8032.Ed25519;

/** One member's private keys. Safe to share between threads. */
public final class Identity {
    public static final int BYTES = 64;

    private final Ed25519PrivateKeyParameters signing;
    private final NativeEd25519 nativeSigning;
    private final X25519PrivateKeyParameters exchange;
    private final PublicKeys publicKeys;
    private final Map<ByteBuffer, byte[]> sharedSecrets = new ConcurrentHashMap<>();

    /** Reads an Ed25519 seed followed by an X25519 key. */
    public Identity(byte[] secret) {
        if (secret.length != BYTES) {
            throw new IllegalArgumentException("a private key has " + BYTES + " bytes, not " + secret.length);
        }
        signing = new Ed25519PrivateKeyParameters(secret, 0);
        nativeSigning = NativeEd25519.signing(secret);
        exchange = new X25519PrivateKeyParameters(secret, BYTES / 2);
        publicKeys = new PublicKeys(new Writer()
                .raw(signing.generatePublicKey().getEncoded())
                .raw(exchange.generatePublicKey().getEncoded())
                .toBytes());
    }

    /** Makes new keys: from a {@code SecureRandom}, unless this is a simulation. */
    public static Identity generate(RandomGenerator random) {
        byte[] secret = new byte[BYTES];
        random.nextBytes(secret);
        return new Identity(secret);
    }

    public byte[] secret() {
        return new Writer().raw(signing.getEncoded()).raw(exchange.getEncoded()).toBytes();
    }

    public PublicKeys publicKeys() {
        return publicKeys;
    }

    /** Signs a message, which must begin with words that say what it is for, so that it serves for nothing else. */
    public byte[] sign(byte[] message) {
        byte[] signature = nativeSigning.sign(message);
        if (signature == null) {
            signature = new byte[PublicKeys.SIGNATURE_BYTES];
            signing.sign(Ed25519.Algorithm.Ed25519, null, message, 0, message.length, signature, 0);
        }
        return signature;
    }

    /** The secret that only this member and that one can compute. */
    byte[] sharedSecret(PublicKeys other) {
        return sharedSecrets.computeIfAbsent(ByteBuffer.wrap(other.encoded()), first -> {
            byte[] secret = new byte[X25519PrivateKeyParameters.SECRET_SIZE];
            exchange.generateSecret(other.exchange(), secret, 0);
            return secret;
        });
    }
}
