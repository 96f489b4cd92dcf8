package io.stillframe.internal.proof;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.StillframeException;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.request.Selection;
import java.io.ByteArrayOutputStream;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * What a client asks to have proved. The signatures cover all of it, so a proof answers no other question.
 *
 * @param owner the one member whose segments are covered, as in the proof of a write; or {@link #ALL_MEMBERS}
 */
public record ProofRequest(String nonce, Selection selection, int owner) {
    public static final int ALL_MEMBERS = -1;
    public static final int MAX_NONCE = 256;

    private static final SecureRandom RANDOM = new SecureRandom();

    public ProofRequest {
        checkNonce(nonce);
    }

    /** Returns a legal nonce; otherwise throws {@link StillframeException}. */
    public static String checkNonce(String nonce) {
        boolean legal = !nonce.isEmpty() && nonce.length() <= MAX_NONCE;
        for (int i = 0; i < nonce.length(); i++) {
            legal &= nonce.charAt(i) >= ' ' && nonce.charAt(i) <= '~';
        }
        if (!legal) {
            throw new StillframeException(
                    StillframeException.Reason.INVALID,
                    "a proof's nonce is 1 to " + MAX_NONCE
                            + " printable ASCII characters, such as 32 random hex digits");
        }
        return nonce;
    }

    public static String freshNonce() {
        byte[] random = new byte[16];
        RANDOM.nextBytes(random);
        return HexFormat.of().formatHex(random);
    }

    /** The request for the proof of one member's write, which may name more objects than a scan can. */
    public static ProofRequest ofWrite(String nonce, List<Change> changes, int owner) {
        NavigableSet<String> names = new TreeSet<>(Names.ORDER);
        changes.forEach(change -> names.add(change.name()));
        return new ProofRequest(nonce, new Selection.Named(names), owner);
    }

    /** The leaf that stands for this request in a challenge. */
    public byte[] digest() {
        ByteArrayOutputStream fields = new ByteArrayOutputStream();
        fields.write(nonce.length() - 1);
        fields.writeBytes(nonce.getBytes(US_ASCII));
        fields.write(owner + 1);
        fields.write(selection instanceof Selection.Named ? 0 : 1);
        for (String name : selection instanceof Selection.Named named
                ? named.names()
                : List.of(((Selection.Prefixed) selection).prefix())) {
            byte[] bytes = name.getBytes(UTF_8);
            fields.write(bytes.length);
            fields.writeBytes(bytes);
        }
        return Digests.request(fields.toByteArray());
    }
}
