package io.stillframe.oneshot;

import io.stillframe.Transport;
import io.stillframe.agreement.Algorithm;
import io.stillframe.agreement.Codec;
import io.stillframe.agreement.Lattice;
import io.stillframe.internal.agreement.Agreement;
import io.stillframe.internal.agreement.Agreements;
import io.stillframe.internal.gradecast.Ed25519StatementSigner;
import io.stillframe.internal.gradecast.StatementSigner;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.trust.PublicKeys;
import java.util.List;
import java.util.Objects;

/** The parameters that all members of a one-shot agreement must share. */
record SharedParameters<T>(
        String cluster,
        List<PublicKeys> keys,
        int f,
        Algorithm algorithm,
        boolean signed,
        Lattice<T> lattice,
        Codec<T> codec) {
    int n() {
        return keys.size();
    }

    /** Frames and signatures are bound to this, so a member whose parameters differ is not heard at all. */
    String context() {
        return "stillframe one-shot " + n() + " " + f + " " + algorithm + " " + signed + " " + lattice.height() + " "
                + cluster.length() + " " + cluster;
    }

    /**
     * How large a value may be in a round. Without a limit, a liar could make a correct member's echo larger than a
     * frame. A message holds n values in half a frame, and the square-root algorithm later sends joins of n proposals.
     */
    int valueBytes(int round) {
        int share = Transport.MAX_FRAME_BYTES / 2 / n();
        return round == 1 && algorithm == Algorithm.SQRT_F ? share / n() : share;
    }

    Agreement<T> begin(String instance, int me, Identity identity, T proposal) {
        byte[] bytes = codec.encode(Objects.requireNonNull(proposal, "proposal"));
        if (bytes.length > valueBytes(1)) {
            throw new IllegalArgumentException("the proposal has " + bytes.length + " bytes, and " + algorithm
                    + " among " + n() + " members allows " + valueBytes(1));
        }
        // The copy is also safe from a caller that later changes its set or map.
        T copy = codec.decode(bytes);
        if (!proposal.equals(copy)) {
            throw new IllegalArgumentException("the codec does not decode the proposal to an equal value");
        }
        if (!signed) {
            return Agreements.plain(algorithm, lattice, n(), f, me, copy);
        }
        StatementSigner<T> signer =
                new Ed25519StatementSigner<>(context() + " " + instance, keys, me, identity, codec::encode);
        return Agreements.signed(algorithm, lattice, n(), f, me, copy, signer);
    }
}
