package io.stillframe.oneshot;

import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.trust.PublicKeys;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Set;

/** A member's private keys: Ed25519 to sign, and X25519 to authenticate its frames. */
public final class MemberKey {
    private final Identity identity;

    private MemberKey(Identity identity) {
        this.identity = identity;
    }

    /** Makes new keys. */
    public static MemberKey generate() {
        return new MemberKey(Identity.generate(new SecureRandom()));
    }

    /**
     * Reads what {@link #secret()} gave.
     *
     * @throws IllegalArgumentException if those are not 64 bytes
     */
    public static MemberKey fromSecret(byte[] secret) {
        return new MemberKey(new Identity(secret));
    }

    /** The 64 bytes to store. Keep them secret. */
    public byte[] secret() {
        return identity.secret();
    }

    /** The text to give to the other members. */
    public String publicKey() {
        return Base64.getEncoder().encodeToString(identity.publicKeys().encoded());
    }

    Identity identity() {
        return identity;
    }

    static List<PublicKeys> parse(List<String> publicKeys) {
        List<PublicKeys> keys = new ArrayList<>();
        for (String text : publicKeys) {
            try {
                keys.add(new PublicKeys(Base64.getDecoder().decode(text)));
            } catch (IllegalArgumentException e) {
                throw new IllegalArgumentException(
                        "member " + keys.size() + " has no public key: " + e.getMessage(), e);
            }
        }
        if (Set.copyOf(keys).size() < keys.size()) {
            throw new IllegalArgumentException("two members have the same key");
        }
        return List.copyOf(keys);
    }
}
