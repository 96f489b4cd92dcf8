package io.stillframe.internal.trust;

import io.stillframe.internal.wire.Writer;
import java.security.GeneralSecurityException;
import java.security.Key;
import java.security.PrivateKey;
import java.security.Provider;
import java.security.PublicKey;
import java.security.Signature;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * One Ed25519 key in native code. Whenever this gives no answer, the caller asks Bouncy Castle. Safe to share between
 * threads.
 *
 * <p>AWS-LC accepts a signature only if S is below the group's order and R is, byte for byte, the canonical encoding of
 * [S]B - [k]A. Bouncy Castle accepts all of those, and also those that hold only with the cofactor. So an acceptance here
 * is final, and a refusal is not. AWS-LC takes keys that Bouncy Castle refuses, so give it only keys that have passed.
 */
final class NativeEd25519 {
    private static final int KEY_BYTES = 32;

    // What comes before the key's bytes in the encodings of RFC 8410.
    private static final String PRIVATE_PREFIX = "302e020100300506032b657004220420";
    private static final String PUBLIC_PREFIX = "302a300506032b6570032100";

    /** The provider has no key factory for Ed25519 by default, but reads any key that gives its encoding. */
    private static class EncodedKey implements Key {
        private static final long serialVersionUID = 1;

        private final String format;
        private final byte[] encoded;

        EncodedKey(String format, String prefix, byte[] key) {
            this.format = format;
            this.encoded = new Writer()
                    .raw(HexFormat.of().parseHex(prefix))
                    .raw(Arrays.copyOf(key, KEY_BYTES))
                    .toBytes();
        }

        @Override
        public String getAlgorithm() {
            return "EdDSA";
        }

        @Override
        public String getFormat() {
            return format;
        }

        @Override
        public byte[] getEncoded() {
            return encoded.clone();
        }
    }

    private static final class Private extends EncodedKey implements PrivateKey {
        private static final long serialVersionUID = 1;

        Private(byte[] seed) {
            super("PKCS#8", PRIVATE_PREFIX, seed);
        }
    }

    private static final class Public extends EncodedKey implements PublicKey {
        private static final long serialVersionUID = 1;

        Public(byte[] point) {
            super("X.509", PUBLIC_PREFIX, point);
        }
    }

    private final EncodedKey key;

    /** Kept between calls, since each new one copies the key into native memory. */
    private final AtomicReference<@Nullable Signature> idle = new AtomicReference<>();

    private NativeEd25519(EncodedKey key) {
        this.key = key;
    }

    /** Signs with the seed in the first 32 bytes. */
    static NativeEd25519 signing(byte[] secret) {
        return new NativeEd25519(new Private(secret));
    }

    /** Checks against the key in the first 32 bytes. */
    static NativeEd25519 checking(byte[] publicKeys) {
        return new NativeEd25519(new Public(publicKeys));
    }

    /** Null if native code cannot sign this: it is not loaded, or the message is over its limit of 1 MiB. */
    byte @Nullable [] sign(byte[] message) {
        try {
            Signature engine = take();
            if (engine == null) {
                return null;
            }
            engine.update(message);
            byte[] signature = engine.sign();
            idle.set(engine);
            return signature;
        } catch (GeneralSecurityException | RuntimeException e) {
            return null;
        }
    }

    /** True only if the signature is valid. False says nothing. */
    boolean confirms(byte[] message, byte[] signature) {
        try {
            Signature engine = take();
            if (engine == null) {
                return false;
            }
            engine.update(message);
            boolean valid = engine.verify(signature);
            idle.set(engine);
            return valid;
        } catch (GeneralSecurityException | RuntimeException e) {
            return false;
        }
    }

    private @Nullable Signature take() throws GeneralSecurityException {
        Provider provider = NativeProvider.ifLoaded();
        Signature engine = idle.getAndSet(null);
        if (engine == null && provider != null) {
            engine = Signature.getInstance("Ed25519", provider);
            if (key instanceof PrivateKey secret) {
                engine.initSign(secret);
            } else {
                engine.initVerify((PublicKey) key);
            }
        }
        return engine;
    }
}
