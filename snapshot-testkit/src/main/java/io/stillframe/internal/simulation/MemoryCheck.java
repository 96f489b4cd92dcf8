package io.stillframe.internal.simulation;

import io.stillframe.internal.trust.Cluster;
import java.util.List;
import java.util.Locale;

/** Checks that no owner's states take more of a correct member's memory than the design allows. */
final class MemoryCheck {
    private static final long PERIOD = 300 * Scheduler.MILLISECOND;

    /** The highest admitted state, and the one before it until the new one is certified. */
    private static final int ADMITTED_STATES = 2;

    private final SimulatedCluster simulated;
    private final long boundWithoutTransfers;
    private final long bound;
    private long most;

    MemoryCheck(SimulatedCluster simulated) {
        this.simulated = simulated;
        Cluster cluster = simulated.cluster;
        long quota = cluster.limits().stateBytes();
        // Changes are kept until their sweep is done, and the next sweep may be planned by then.
        this.boundWithoutTransfers = ADMITTED_STATES * quota + 2 * SimulatedCluster.BUDGETS.history();
        // There may be f + 1 very large states in staging, and each peer may still be fetching an old one.
        this.bound = boundWithoutTransfers + (cluster.f() + 1) * quota + (cluster.n() - 1) * quota;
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
        List<HeapWalk.Usage> usages = HeapWalk.measure(host.member(), host.number, simulated.cluster.n());
        for (int owner = 0; owner < usages.size(); owner++) {
            HeapWalk.Usage usage = usages.get(owner);
            most = Math.max(most, usage.total());
            requireWithin(bound, usage.total(), host, owner, "in memory");
            requireWithin(
                    boundWithoutTransfers, usage.withoutTransfers(), host, owner, "in memory apart from transfers");
        }
    }

    private void requireWithin(long limit, long bytes, Host host, int owner, String where) {
        if (bytes > limit) {
            throw new SimulationFailure(String.format(
                    Locale.ROOT,
                    "Member %d keeps %.2f quotas of member %d's states %s, but the bound is %.2f.",
                    host.number,
                    inQuotas(bytes),
                    owner,
                    where,
                    inQuotas(limit)));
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
