package io.stillframe.internal.proof;

import java.util.List;
import java.util.function.BiPredicate;

/**
 * All that a verifier trusts.
 *
 * @param keys for each member, what says whether a message has this signature of its
 */
public record TrustedCluster(String id, int f, List<BiPredicate<byte[], byte[]>> keys) {
    public TrustedCluster {
        keys = List.copyOf(keys);
        if (keys.size() > ProofParser.MAX_MEMBERS || f < 0 || 3L * f >= keys.size()) {
            throw new IllegalArgumentException("there is no cluster of " + keys.size() + " members with f = " + f);
        }
    }

    public int n() {
        return keys.size();
    }
}
