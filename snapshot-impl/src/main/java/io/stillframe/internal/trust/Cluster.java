package io.stillframe.internal.trust;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.proof.TrustedCluster;
import java.util.List;
import java.util.Set;
import java.util.function.BiPredicate;

/**
 * What all members of a snapshot cluster agree on before it starts.
 *
 * @param id tells this cluster from any other with the same keys; every signature and frame is bound to it
 * @param keys each member's public keys, by its number
 * @param f how many members may lie
 * @param start in a restored cluster, where each member starts; otherwise empty
 */
public record Cluster(String id, List<PublicKeys> keys, int f, Algorithm algorithm, Limits limits, List<Pin> start) {
    public static final int MAX_MEMBERS = 128;

    /** The format of the frames between members. A member talks only to those with the same. */
    public static final int FRAME_FORMAT = 2;

    /** The first byte of the frames of {@link #termsFrames}. */
    public static final int TERMS_FORMAT = 0;

    public Cluster {
        keys = List.copyOf(keys);
        start = List.copyOf(start);
        if (!start.isEmpty() && start.size() != keys.size()) {
            throw new IllegalArgumentException(
                    "the start has " + start.size() + " entries for " + keys.size() + " members");
        }
        if (keys.isEmpty() || keys.size() > MAX_MEMBERS) {
            throw new IllegalArgumentException("a cluster has 1 to " + MAX_MEMBERS + " members, not " + keys.size());
        }
        if (Set.copyOf(keys).size() < keys.size()) {
            throw new IllegalArgumentException("two members have the same key");
        }
        if (f < 0 || 3L * f >= keys.size()) {
            throw new IllegalArgumentException(keys.size() + " members tolerate 0 to " + (keys.size() - 1) / 3
                    + " faulty ones, not " + f + ": no protocol is safe on a late network with a third");
        }
    }

    /** A cluster that starts empty. */
    public Cluster(String id, List<PublicKeys> keys, int f, Algorithm algorithm, Limits limits) {
        this(id, keys, f, algorithm, limits, List.of());
    }

    public int n() {
        return keys.size();
    }

    /** Any two sets of this many members share a correct one. */
    public int quorum() {
        return n() - f;
    }

    /** What a verifier of proofs trusts. */
    public TrustedCluster trusted() {
        return new TrustedCluster(
                id,
                f,
                keys.stream()
                        .<BiPredicate<byte[], byte[]>>map(key -> key::verify)
                        .toList());
    }

    /** The frames in which a member tells its terms. Any release reads them, whatever its terms. */
    public Frames termsFrames(int me, Identity identity) {
        return new Frames(TERMS_FORMAT, "stillframe terms " + id, keys, me, identity);
    }

    /** The frames of one member. A member whose terms differ cannot talk to the others at all. */
    public Frames frames(int me, Identity identity) {
        String terms = "stillframe snapshot " + id + " " + n() + " " + f + " " + algorithm + " " + limits.valueBytes()
                + " " + limits.valueDepth() + " " + limits.stateBytes();
        return new Frames(FRAME_FORMAT, terms, keys, me, identity);
    }
}
