package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.MILLISECOND;
import static io.stillframe.internal.simulation.Scheduler.SECOND;

import io.stillframe.Transport;
import io.stillframe.internal.history.History;
import io.stillframe.internal.rogue.Behaviour;
import java.util.List;

/**
 * The test of throughput. A client of each correct member writes without a break, beside the rogues but before any fault.
 * The result is compared with that of a second cluster, in which the same members are silent. That one runs full
 * rounds, since any rogue can force those, and the shares do not limit that.
 */
final class LoadPhase {
    private static final long DURATION = 2 * SECOND;

    /** The rogues may divide the throughput by this much. */
    private static final int MOST_SLOWDOWN = 3;

    /** The rogues may add this much to the longest wait. */
    private static final long MOST_DELAY = 250 * MILLISECOND;

    private static final int VALUE_BYTES = 16;

    /** Shared, since nobody writes to a frame that was sent. */
    private static final byte[] NOISE = new byte[Transport.MAX_FRAME_BYTES / 2];

    private final SimulatedCluster simulated;
    private final Clients clients;
    private final long end;
    private int writing;
    private int writes;
    private long longestWait;

    private LoadPhase(SimulatedCluster simulated, Clients clients) {
        this.simulated = simulated;
        this.clients = clients;
        this.end = simulated.scheduler.now() + DURATION;
    }

    static void check(Scenario scenario, SimulatedCluster simulated, Clients clients) {
        LoadPhase actual = new LoadPhase(simulated, clients);
        scenario.rogues().forEach((rogue, behaviour) -> {
            if (behaviour == Behaviour.FLOOD && simulated.oneIn(2)) {
                actual.fillLinks(rogue);
            }
        });
        actual.run();
        SimulatedCluster second = new SimulatedCluster(scenario.withSilentRogues(), null);
        LoadPhase silent =
                new LoadPhase(second, new Clients(second, new History(scenario.n(), second.scheduler::now))).run();
        String result = "Beside the rogues, " + actual + ". Beside silent members, " + silent + ".";
        simulated.trace.note(() -> result);
        if (MOST_SLOWDOWN * actual.writes < silent.writes || actual.longestWait > silent.longestWait + MOST_DELAY) {
            throw new SimulationFailure("The rogues take more than their share. " + result);
        }
    }

    private LoadPhase run() {
        writing = simulated.correct().size();
        simulated.correct().forEach(this::keepWriting);
        // A write that is under way at the end still counts towards the longest wait.
        if (!simulated.scheduler.runUntil(
                () -> writing == 0, DURATION + 2 * simulated.settings.deadline().toNanos())) {
            throw new SimulationFailure("A write under load got no answer, long after its deadline.");
        }
        return this;
    }

    /** Sends noise as fast as a rogue's links carry it. The rogue cannot, as no transport tells it their speed. */
    private void fillLinks(int rogue) {
        if (simulated.scheduler.now() < end) {
            simulated.correct().forEach(victim -> simulated.network.send(rogue, victim.number, NOISE));
            simulated.scheduler.schedule(Costs.onLink(NOISE), () -> fillLinks(rogue));
        }
    }

    private void keepWriting(Host host) {
        long began = simulated.scheduler.now();
        if (began >= end) {
            writing--;
            return;
        }
        clients.put(host, List.of("a"), VALUE_BYTES, done -> {
            writes += done ? 1 : 0;
            longestWait = Math.max(longestWait, simulated.scheduler.now() - began);
            keepWriting(host);
        });
    }

    @Override
    public String toString() {
        return writes + " writes were served, the slowest in " + longestWait / MILLISECOND + " ms";
    }
}
