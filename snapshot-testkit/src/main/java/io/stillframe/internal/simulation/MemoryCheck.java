package io.stillframe.internal.simulation;

import io.stillframe.internal.shares.Budgets;
import io.stillframe.internal.trust.Cluster;
import java.util.List;
import java.util.Locale;

/** Checks that no owner's states take more of a correct member's memory than the design allows. */
final class MemoryCheck {
    private static final long PERIOD = 300 * Scheduler.MILLISECOND;

    /** The saved state, the certified one, the highest admitted one, and one that waits for its sweep. */
    private static final int ADMITTED_STATES = 4;

    private final SimulatedCluster simulated;
    private final long bound;
    private long most;

    MemoryCheck(SimulatedCluster simulated) {
        this.simulated = simulated;
        this.bound = bound(simulated.cluster, SimulatedCluster.BUDGETS);
    }

    /**
     * The admitted states and the f + 1 very large transfers may each fill the quota and share nothing. Besides, there
     * are the changes since the last two sweeps, and each peer may be supplying one large change.
     */
    private static long bound(Cluster cluster, Budgets budgets) {
        return (ADMITTED_STATES + cluster.f() + 1) * cluster.limits().stateBytes()
                + 2 * budgets.history()
                + (cluster.n() - 1) * budgets.largeChange();
    }

    /** From now on, checks one member at regular times. */
    void begin() {
        simulated.scheduler.schedule(PERIOD, () -> {
            List<Host> running =
                    simulated.correct().stream().filter(Host::running).toList();
            if (!running.isEmpty()) {
                check(simulated.any(running));
            }
            begin();
        });
    }

    void check(Host host) {
        long[] bytes = HeapWalk.bytesByOwner(host.member(), host.number, simulated.cluster.n());
        for (int owner = 0; owner < bytes.length; owner++) {
            most = Math.max(most, bytes[owner]);
            if (bytes[owner] > bound) {
                throw new SimulationFailure(String.format(
                        Locale.ROOT,
                        "Member %d keeps %.1f quotas of member %d's states in memory, but the bound is %.1f.",
                        host.number,
                        inQuotas(bytes[owner]),
                        owner,
                        inQuotas(bound)));
            }
        }
    }

    /** The most that one member was seen to keep for one owner, as a multiple of the quota. */
    double mostQuotas() {
        return inQuotas(most);
    }

    private double inQuotas(long bytes) {
        return (double) bytes / (double) simulated.cluster.limits().stateBytes();
    }
}
