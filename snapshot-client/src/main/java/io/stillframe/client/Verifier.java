package io.stillframe.client;

import io.stillframe.StillframeException;
import io.stillframe.client.internal.ClusterKeys;
import io.stillframe.internal.proof.PageRange;
import io.stillframe.internal.proof.ProofChecker;
import io.stillframe.internal.proof.ProofDocument;
import io.stillframe.internal.proof.ProofParser;
import io.stillframe.internal.proof.TrustedCluster;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;

/**
 * Checks proofs, and trusts only a cluster's public file. It uses no network. Share one between threads.
 *
 * <pre>{@code
 * Proof proof = Verifier.trusting(Path.of("cluster.json")).verify(Path.of("balances.proof"));
 * Snapshot<Long> balances = proof.objects(Long.class).get("balance");
 * }</pre>
 */
public final class Verifier {
    private final ClusterKeys file;
    private final TrustedCluster cluster;

    private Verifier(ClusterKeys file) {
        this.file = file;
        this.cluster = file.cluster();
    }

    /** Reads a {@code cluster.json}. Throws {@link IllegalArgumentException} if it cannot be read, or is no cluster file. */
    public static Verifier trusting(Path clusterFile) {
        return new Verifier(ClusterKeys.read(clusterFile));
    }

    /** Checks a proof. Throws {@link StillframeException}, with the cause, unless it holds. */
    public Proof verify(byte[] proof) {
        try {
            ProofDocument document = ProofParser.parse(proof);
            // The bounds of a page are not signed, so anyone could cut a whole proof down to one.
            if (!document.page().equals(PageRange.WHOLE)) {
                throw new StillframeException(StillframeException.Reason.INVALID, "it is only one page of a scan");
            }
            return new Proof(ProofChecker.check(cluster, document));
        } catch (StillframeException refused) {
            throw new StillframeException(
                    StillframeException.Reason.INVALID, "the proof is refused: " + refused.getMessage());
        }
    }

    /** Like {@link #verify(byte[])}, for a file. */
    public Proof verify(Path proof) throws IOException {
        try (InputStream in = Files.newInputStream(proof)) {
            return verify(in.readNBytes(ProofParser.maxBytes() + 1));
        }
    }

    int memberAt(URI url) {
        return file.memberAt(url);
    }

    TrustedCluster cluster() {
        return cluster;
    }
}
