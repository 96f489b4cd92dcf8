package io.stillframe.internal.safety;

import io.stillframe.internal.proof.Digests;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.trust.Cluster;
import java.util.List;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A member's wish to have endorsements signed, as a peer has taken it. Like a nonce, it must be taken before the views
 * that are endorsed under it are chosen. Signing an earlier endorsement under it would let a liar prove a stale read.
 *
 * @param hash stands for the requests of the clients that wait for a proof
 * @param takenAt the time of day, in milliseconds
 */
public record Challenge(Hash hash, long takenAt) {
    public static @Nullable Challenge take(@Nullable Hash hash, LongSupplier timeOfDay) {
        return hash == null ? null : new Challenge(hash, Math.max(0, timeOfDay.getAsLong()));
    }

    /** What a member signs when it endorses a view under this challenge. */
    public byte[] statement(Cluster cluster, int signer, List<Stamp> view) {
        return Digests.statement(cluster.id(), signer, Stamp.digest(view), hash.toBytes(), takenAt);
    }
}
