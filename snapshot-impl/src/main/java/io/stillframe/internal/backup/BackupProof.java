package io.stillframe.internal.backup;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.stillframe.StillframeException;
import io.stillframe.internal.proof.Digests;
import io.stillframe.internal.proof.ProofChecker;
import io.stillframe.internal.proof.ProofDocument;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.PublicKeys;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.time.Instant;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The signatures of a proof of every object. The backup that carries them has that proof's trees, with nothing left out. */
public record BackupProof(
        String nonce, List<ProofDocument.Sibling> path, List<ProofDocument.SignedEndorsement> signatures) {
    private static final int MAX_PATH = 32;

    public static ProofRequest request(String nonce) {
        return new ProofRequest(nonce, new Selection.Prefixed(""), ProofRequest.ALL_MEMBERS);
    }

    public List<Integer> signers() {
        return signatures.stream().map(ProofDocument.SignedEndorsement::member).toList();
    }

    /** The earliest of the signers' times. */
    public Instant notBefore() {
        return ProofDocument.notBefore(signatures);
    }

    /** Why this does not prove that the cluster certified these stamps, or null if it does. */
    @Nullable
    String flaw(Cluster cluster, List<Stamp> stamps) {
        try {
            ProofChecker.checkSignatures(cluster.trusted(), request(nonce), path, signatures, Stamp.digest(stamps));
            return null;
        } catch (StillframeException refused) {
            return "its proof is refused: " + refused.getMessage();
        }
    }

    void write(Writer out) {
        out.sized(nonce.getBytes(US_ASCII)).number(path.size());
        path.forEach(sibling -> out.flag(sibling.onLeft()).raw(sibling.hash()));
        out.number(signatures.size());
        signatures.forEach(
                signed -> out.number(signed.member()).number(signed.time()).raw(signed.signature()));
    }

    static BackupProof read(Reader in, int n) {
        String nonce = new String(in.sized(ProofRequest.MAX_NONCE), US_ASCII);
        List<ProofDocument.Sibling> path = Stream.generate(
                        () -> new ProofDocument.Sibling(in.flag(), in.raw(Digests.BYTES)))
                .limit(in.below(MAX_PATH + 1))
                .toList();
        return new BackupProof(
                nonce,
                path,
                Stream.generate(() -> new ProofDocument.SignedEndorsement(
                                in.below(n), in.number(), in.raw(PublicKeys.SIGNATURE_BYTES)))
                        .limit(in.below(n + 1))
                        .toList());
    }
}
