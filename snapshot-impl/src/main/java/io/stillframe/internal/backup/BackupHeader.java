package io.stillframe.internal.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.trust.Pin;
import io.stillframe.internal.trust.PublicKeys;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * All of a backup but its segments.
 *
 * @param cluster the public terms of the cluster, as the backup claims them
 * @param stamps one for each member
 * @param lacking the members whose states a damaged disk no longer held
 * @param proof that the view was certified: an online backup has one, and no other does
 */
public record BackupHeader(
        Cluster cluster,
        BackupSource source,
        Instant time,
        List<Stamp> stamps,
        Set<Integer> lacking,
        @Nullable BackupProof proof) {
    /** Includes the proof. */
    static final int MAX_BYTES = 1 << 20;

    private static final long YEAR_10000_MILLIS = 253_402_300_800_000L;

    public BackupHeader {
        stamps = List.copyOf(stamps);
        lacking = Set.copyOf(lacking);
    }

    byte[] toBytes() {
        Limits limits = cluster.limits();
        Writer out = new Writer()
                .sized(cluster.id().getBytes(UTF_8))
                .number(cluster.n())
                .number(cluster.f())
                .sized(cluster.algorithm().toString().getBytes(UTF_8))
                .number(limits.valueBytes())
                .number(limits.valueDepth())
                .number(limits.stateBytes());
        cluster.keys().forEach(key -> out.raw(key.encoded()));
        out.flag(!cluster.start().isEmpty());
        cluster.start()
                .forEach(pin -> out.number(pin.timestamp()).raw(HexFormat.of().parseHex(pin.hash())));
        out.number(source.member())
                .flag(source.online())
                .flag(source.recovering())
                .flag(source.damaged());
        out.number(time.toEpochMilli());
        for (Stamp stamp : stamps) {
            stamp.write(out);
            out.flag(lacking.contains(stamp.owner()));
        }
        if (proof != null) {
            proof.write(out);
        }
        return out.toBytes();
    }

    /** Reads a header and checks its stamps against its own keys; throws {@link MalformedException}. */
    static BackupHeader read(Reader in) {
        Cluster cluster;
        try {
            cluster = readCluster(in);
        } catch (IllegalArgumentException e) {
            throw new MalformedException("its cluster is not legal: " + e.getMessage());
        }
        BackupSource source = new BackupSource(in.below(cluster.n()), in.flag(), in.flag(), in.flag());
        long millis = in.number();
        if (millis >= YEAR_10000_MILLIS) {
            throw new MalformedException("its time is out of range");
        }
        List<Stamp> stamps = new ArrayList<>();
        Set<Integer> lacking = new HashSet<>();
        for (int owner = 0; owner < cluster.n(); owner++) {
            Stamp stamp = Stamp.read(in, cluster.n());
            if (stamp.owner() != owner || !stamp.verify(cluster)) {
                throw new MalformedException("member " + owner + "'s stamp is not signed by it");
            }
            stamps.add(stamp);
            if (in.flag()) {
                lacking.add(owner);
            }
        }
        if (!lacking.isEmpty() && (source.online() || !source.damaged())) {
            throw new MalformedException("it lacks a state, but is not from a damaged disk");
        }
        BackupProof proof = source.online() ? BackupProof.read(in, cluster.n()) : null;
        String flaw = proof == null ? null : proof.flaw(cluster, stamps);
        if (flaw != null) {
            throw new MalformedException(flaw);
        }
        in.finish();
        return new BackupHeader(cluster, source, Instant.ofEpochMilli(millis), stamps, lacking, proof);
    }

    private static Cluster readCluster(Reader in) {
        String id = new String(in.sized(64), UTF_8);
        if (!id.matches("[A-Za-z0-9_-]+")) {
            throw new MalformedException("its cluster id is not legal");
        }
        int n = in.below(Cluster.MAX_MEMBERS + 1);
        int f = in.below(Cluster.MAX_MEMBERS);
        String name = new String(in.sized(64), UTF_8);
        Algorithm algorithm = Arrays.stream(Algorithm.values())
                .filter(known -> known.toString().equals(name))
                .findFirst()
                .orElseThrow(() -> new MalformedException("its algorithm is unknown"));
        Limits limits = new Limits(in.below(Integer.MAX_VALUE), in.below(Integer.MAX_VALUE), in.number());
        List<PublicKeys> keys = Stream.generate(() -> new PublicKeys(in.raw(PublicKeys.BYTES)))
                .limit(n)
                .toList();
        List<Pin> start = Stream.generate(
                        () -> new Pin(in.number(), Hash.read(in).toString()))
                .limit(in.flag() ? n : 0)
                .toList();
        return new Cluster(id, keys, f, algorithm, limits, start);
    }

    /**
     * Why this is no backup of that cluster, or null if it is one. The limits, f and the algorithm may differ, as
     * operators can change them and no stamp depends on them.
     */
    public @Nullable String differenceFrom(Cluster trusted) {
        if (!cluster.id().equals(trusted.id())) {
            return "it is of cluster " + cluster.id() + ", not " + trusted.id();
        } else if (!cluster.keys().equals(trusted.keys())) {
            return "it has the cluster's id, but other members' keys";
        }
        if (!cluster.start().equals(trusted.start())) {
            return "it has the cluster's id, but another start";
        }
        // The backup's own word for f could ask for too few signatures.
        return proof == null ? null : proof.flaw(trusted, stamps);
    }
}
