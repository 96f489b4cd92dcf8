package io.stillframe.internal.packets;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.proof.Digests;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.util.ArrayList;
import java.util.List;

/**
 * What the sender's cluster file says. Members whose files differ cannot read each other's ordinary frames, so this
 * packet travels under keys that do not depend on the file.
 *
 * @param keys a digest of all members' public keys
 * @param start a digest of where a restored cluster starts
 */
public record Terms(int n, int f, Algorithm algorithm, Limits limits, long keys, long start) implements Packet {
    static final int TAG = 7;
    private static final List<Algorithm> ALGORITHMS = List.of(Algorithm.LOG_F, Algorithm.LOG_N, Algorithm.SQRT_F);

    public static Terms of(Cluster cluster) {
        Writer keys = new Writer();
        Writer start = new Writer();
        for (int member = 0; member < cluster.n(); member++) {
            keys.raw(cluster.keys().get(member).encoded());
            Stamp.first(cluster, member).write(start);
        }
        return new Terms(cluster.n(), cluster.f(), cluster.algorithm(), cluster.limits(), digest(keys), digest(start));
    }

    private static long digest(Writer content) {
        return new Reader(Digests.sha256(content.toBytes())).i64();
    }

    /** How these terms differ from the reader's own, in words that no peer chose; empty if they do not. */
    public String differenceFrom(Terms own) {
        List<String> found = new ArrayList<>();
        compare("the number of members", n, own.n, found);
        compare("f", f, own.f, found);
        compare("algorithm", algorithm, own.algorithm, found);
        compare("valueBytes", limits.valueBytes(), own.limits.valueBytes(), found);
        compare("valueDepth", limits.valueDepth(), own.limits.valueDepth(), found);
        compare("stateBytes", limits.stateBytes(), own.limits.stateBytes(), found);
        if (n == own.n && keys != own.keys) {
            found.add("a member's publicKey differs");
        }
        if (n == own.n && start != own.start) {
            found.add("the start differs");
        }
        return String.join(", ", found);
    }

    private static void compare(String key, Object theirs, Object own, List<String> found) {
        if (!theirs.equals(own)) {
            found.add(key + " is " + theirs + " there and " + own + " here");
        }
    }

    static Terms read(Reader in) {
        int n = in.u8();
        int f = in.u8();
        Algorithm algorithm = ALGORITHMS.get(in.below(ALGORITHMS.size()));
        try {
            Limits limits = new Limits(in.below(Integer.MAX_VALUE), in.below(Integer.MAX_VALUE), in.number());
            return new Terms(n, f, algorithm, limits, in.i64(), in.i64());
        } catch (IllegalArgumentException outOfRange) {
            throw new MalformedException("a limit is out of range");
        }
    }

    @Override
    public void write(Writer out) {
        out.u8(TAG).u8(n).u8(f).number(ALGORITHMS.indexOf(algorithm));
        out.number(limits.valueBytes())
                .number(limits.valueDepth())
                .number(limits.stateBytes())
                .i64(keys)
                .i64(start);
    }
}
