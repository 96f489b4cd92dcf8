package io.stillframe.internal.gradecast;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** An Ed25519 signature, and the member that it is said to be from. */
public final class Signature {
    private final int signer;
    private final byte[] bytes;

    public Signature(int signer, byte[] bytes) {
        this.signer = signer;
        this.bytes = bytes.clone();
    }

    public int signer() {
        return signer;
    }

    public byte[] bytes() {
        return bytes.clone();
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Signature that && signer == that.signer && Arrays.equals(bytes, that.bytes);
    }

    @Override
    public int hashCode() {
        return 31 * signer + Arrays.hashCode(bytes);
    }
}
