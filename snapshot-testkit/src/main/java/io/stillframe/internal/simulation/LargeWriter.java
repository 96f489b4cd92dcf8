package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.MILLISECOND;

import io.stillframe.internal.epoch.Member;
import io.stillframe.internal.trust.Limits;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * A client of one correct member that writes batches large enough to be staged, until the quota is full, and sometimes
 * deletes many objects at once. It sends one batch at a time, and none is larger than a real one, to scale.
 */
final class LargeWriter {
    private static final int VALUE_BYTES = SimulatedCluster.LIMITS.valueBytes();
    private static final int MOST_VALUES = Limits.BATCH_BYTES / Costs.SCALE / VALUE_BYTES;

    /** With their overhead, these are a little more than fits the quota. */
    static final List<String> OBJECTS = IntStream.range(0, (int) SimulatedCluster.LIMITS.stateBytes() / VALUE_BYTES)
            .mapToObj(i -> "large." + i)
            .toList();

    private final SimulatedCluster simulated;
    private final Clients clients;
    private final Host host;

    /** The next object to write. */
    private int next;

    private @Nullable Member waitingFor;
    private boolean stopped;

    LargeWriter(SimulatedCluster simulated, Clients clients, Host host) {
        this.simulated = simulated;
        this.clients = clients;
        this.host = host;
    }

    /** Writes every object once, or as many as the time allows. The quota refuses the last ones. */
    void fillQuota(long limitNanos) {
        long end = simulated.scheduler.now() + limitNanos;
        while (next < OBJECTS.size() && simulated.scheduler.now() < end) {
            put(MOST_VALUES);
            simulated.scheduler.runUntil(() -> waitingFor == null, end - simulated.scheduler.now());
        }
    }

    /** Writes and deletes at random, until it is stopped. */
    void begin() {
        if (stopped) {
            return;
        }
        // A process that has crashed never answers.
        if (host.running() && !host.member().equals(waitingFor)) {
            if (simulated.oneIn(6)) {
                int from = simulated.oneIn(2) ? 0 : simulated.random.nextInt(OBJECTS.size());
                waitingFor = host.member();
                clients.delete(host, OBJECTS.subList(from, OBJECTS.size()), done -> waitingFor = null);
            } else {
                put(1 + simulated.random.nextInt(MOST_VALUES));
            }
        }
        simulated.scheduler.schedule(simulated.between(5 * MILLISECOND, 100 * MILLISECOND), this::begin);
    }

    void stop() {
        stopped = true;
    }

    private void put(int values) {
        List<String> objects = IntStream.range(next, next + values)
                .mapToObj(i -> OBJECTS.get(i % OBJECTS.size()))
                .toList();
        next += values;
        waitingFor = host.member();
        clients.put(host, objects, VALUE_BYTES, done -> waitingFor = null);
    }
}
