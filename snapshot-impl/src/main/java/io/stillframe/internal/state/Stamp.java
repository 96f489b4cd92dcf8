package io.stillframe.internal.state;

import io.stillframe.internal.proof.Digests;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.trust.Pin;
import io.stillframe.internal.trust.PublicKeys;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A member's signed word that its state had this hash at this timestamp. Stamps of one owner are ordered by timestamp
 * and then by hash; the signature plays no part in order or equality.
 */
public final class Stamp implements Comparable<Stamp> {
    /** A timestamp is the version of a write, and so has the same limit. */
    public static final long TIMESTAMP_LIMIT = Change.VERSION_LIMIT;

    private final int owner;
    private final long timestamp;
    private final Hash hash;
    private final byte[] signature;

    public Stamp(int owner, long timestamp, Hash hash, byte[] signature) {
        this.owner = owner;
        this.timestamp = timestamp;
        this.hash = hash;
        this.signature = signature;
    }

    /** The stamp of a member that has written nothing. It needs no signature. */
    public static Stamp initial(int owner) {
        return new Stamp(owner, 0, Hash.ZERO, new byte[0]);
    }

    /** The stamp that a member starts from: the initial one, or in a restored cluster the one that is pinned. */
    public static Stamp first(Cluster cluster, int owner) {
        if (cluster.start().isEmpty()) {
            return initial(owner);
        }
        Pin pin = cluster.start().get(owner);
        return new Stamp(
                owner,
                pin.timestamp(),
                Hash.of(HexFormat.of().parseHex(pin.hash())),
                new byte[PublicKeys.SIGNATURE_BYTES]);
    }

    public static Stamp sign(Cluster cluster, Identity identity, int owner, long timestamp, Hash hash) {
        return new Stamp(owner, timestamp, hash, identity.sign(statement(cluster, owner, timestamp, hash)));
    }

    public boolean verify(Cluster cluster) {
        return timestamp == 0
                || equals(first(cluster, owner))
                || cluster.keys().get(owner).verify(statement(cluster, owner, timestamp, hash), signature);
    }

    private static byte[] statement(Cluster cluster, int owner, long timestamp, Hash hash) {
        Writer out = new Writer().sized(("stillframe stamp " + cluster.id()).getBytes(StandardCharsets.UTF_8));
        return hash.write(out.number(owner).number(timestamp)).toBytes();
    }

    /** Reads a stamp of one of {@code n} members, without verifying it. */
    public static Stamp read(Reader in, int n) {
        int owner = in.below(n);
        long timestamp = in.number();
        if (timestamp >= TIMESTAMP_LIMIT) {
            throw new MalformedException("a timestamp is 2^53 or more");
        }
        return timestamp == 0
                ? initial(owner)
                : new Stamp(owner, timestamp, Hash.read(in), in.raw(PublicKeys.SIGNATURE_BYTES));
    }

    public void write(Writer out) {
        out.number(owner).number(timestamp);
        if (timestamp != 0) {
            hash.write(out).raw(signature);
        }
    }

    /** The hash of a vector of stamps, as a proof has it. */
    public static byte[] digest(List<Stamp> view) {
        return Digests.view(
                view.size(),
                member -> view.get(member).timestamp,
                member -> view.get(member).hash.toBytes());
    }

    /** Whether this is a lower stamp of the same owner. */
    public boolean isBelow(Stamp other) {
        return owner == other.owner && compareTo(other) < 0;
    }

    /** Whether each stamp of one vector is at most the same owner's in another. */
    public static boolean leq(List<Stamp> lower, List<Stamp> upper) {
        for (int owner = 0; owner < lower.size(); owner++) {
            if (lower.get(owner).compareTo(upper.get(owner)) > 0) {
                return false;
            }
        }
        return true;
    }

    public int owner() {
        return owner;
    }

    public long timestamp() {
        return timestamp;
    }

    public Hash hash() {
        return hash;
    }

    public byte[] signature() {
        return signature.clone();
    }

    @Override
    public int compareTo(Stamp other) {
        int order = Long.compare(timestamp, other.timestamp);
        return order != 0 || hash.equals(other.hash) ? order : hash.compareTo(other.hash);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Stamp stamp
                && owner == stamp.owner
                && timestamp == stamp.timestamp
                && hash.equals(stamp.hash);
    }

    @Override
    public int hashCode() {
        return Long.hashCode(hash.a() + 31 * timestamp) + owner;
    }

    @Override
    public String toString() {
        return owner + "@" + timestamp + "#" + hash.toString().substring(0, 6);
    }
}
