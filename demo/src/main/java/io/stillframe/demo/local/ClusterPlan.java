package io.stillframe.demo.local;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.rogue.Behaviour;
import java.nio.file.Path;
import java.util.Map;

/**
 * The settings of a local cluster.
 *
 * @param rogues the members that lie, and how
 * @param basePort as for {@code init}, or {@link #ANY_PORTS}
 * @param quickStart whether to turn off the optimising compiler, so that a member starts sooner but runs at half the
 *     speed
 * @param parent where the cluster's temporary directory is made
 * @param busTls whether the members use TLS with each other, without which they cannot hold a peer to its share
 * @param heapBytes the limit of each member's heap, whose use is then logged; or {@link #ANY_HEAP}
 */
public record ClusterPlan(
        int members,
        Algorithm algorithm,
        boolean fullRounds,
        Map<Integer, Behaviour> rogues,
        int basePort,
        boolean quickStart,
        Path parent,
        boolean busTls,
        long heapBytes) {
    public static final int ANY_PORTS = 0;
    public static final long ANY_HEAP = 0;

    /** Correct members that start quickly, on free ports. */
    public static ClusterPlan of(int members, Path parent) {
        return new ClusterPlan(members, Algorithm.LOG_F, false, Map.of(), ANY_PORTS, true, parent, false, ANY_HEAP);
    }

    public int f() {
        return (members - 1) / 3;
    }

    public ClusterPlan withMembers(int members) {
        return new ClusterPlan(members, algorithm, fullRounds, rogues, basePort, quickStart, parent, busTls, heapBytes);
    }

    public ClusterPlan withFullRounds(Algorithm algorithm) {
        return new ClusterPlan(members, algorithm, true, rogues, basePort, quickStart, parent, busTls, heapBytes);
    }

    public ClusterPlan withBusTls() {
        return new ClusterPlan(members, algorithm, fullRounds, rogues, basePort, quickStart, parent, true, heapBytes);
    }

    public ClusterPlan withHeap(long heapBytes) {
        return new ClusterPlan(members, algorithm, fullRounds, rogues, basePort, quickStart, parent, busTls, heapBytes);
    }

    public ClusterPlan withoutRogues() {
        return new ClusterPlan(
                members, algorithm, fullRounds, Map.of(), basePort, quickStart, parent, busTls, heapBytes);
    }

    public ClusterPlan withRogue(int member, Behaviour behaviour) {
        return new ClusterPlan(
                members,
                algorithm,
                fullRounds,
                Map.of(member, behaviour),
                basePort,
                quickStart,
                parent,
                busTls,
                heapBytes);
    }
}
