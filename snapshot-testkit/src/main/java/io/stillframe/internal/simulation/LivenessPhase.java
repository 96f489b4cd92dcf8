package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.MILLISECOND;
import static io.stillframe.internal.simulation.Scheduler.SECOND;

import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.rogue.FrameDecoder;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.state.Difference;
import io.stillframe.internal.state.View;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/**
 * The test of liveness. Every correct member is running, on a timely network and a sound disk, but the rogues still lie
 * and one client writes without a break. Each correct member must now serve a write and then a scan.
 */
final class LivenessPhase {
    /** Each operation has the default deadline from its first try, and the time for one catch-up. */
    private static final long ALLOWED = Settings.DEFAULT.deadline().toNanos();

    private static final long RETRY = 20 * MILLISECOND;

    private final SimulatedCluster simulated;
    private final Clients clients;
    private long allowed = ALLOWED;
    private int unfinished;
    private long slowest;

    LivenessPhase(SimulatedCluster simulated, Clients clients) {
        this.simulated = simulated;
        this.clients = clients;
    }

    /** Returns how long the slowest operation took, or nothing if no answer can be demanded. */
    Optional<Duration> run() {
        // A recovering member endorses nothing, so with f rogues besides there is no quorum that is bound to answer.
        long absent = simulated.hosts.stream()
                .filter(host -> !host.correct() || host.disk.synced().recovering())
                .count();
        if (absent > simulated.cluster.f() && simulated.cluster.f() > 0) {
            simulated.correct().forEach(host -> clients.write(host, done -> clients.scan(host, seen -> {})));
            simulated.scheduler.runFor(SECOND);
            return Optional.empty();
        }
        allowed += catchUpTime();
        unfinished = simulated.correct().size();
        keepWriting(simulated.any(simulated.correct()));
        for (Host host : simulated.correct()) {
            requireSuccess(
                    "write",
                    host,
                    clients::write,
                    () -> requireSuccess("scan", host, clients::scan, () -> unfinished--));
        }
        simulated.scheduler.runUntil(() -> unfinished == 0, 3 * allowed);
        if (simulated.hosts.stream().allMatch(Host::correct)) {
            awaitSilence();
        }
        return Optional.of(Duration.ofNanos(slowest));
    }

    /** The time that the member which the faults left farthest behind needs to fetch the rest within its share. */
    private long catchUpTime() {
        List<View> saved = simulated.correct().stream()
                .map(host -> host.disk.synced().view())
                .toList();
        View highest = saved.stream().reduce(View::join).orElseThrow();
        long work = saved.stream()
                .mapToLong(view -> IntStream.range(0, view.size())
                        .mapToLong(owner -> Difference.between(view.state(owner), highest.state(owner), Long.MAX_VALUE)
                                .work())
                        .sum())
                .max()
                .orElseThrow();
        return SimulatedCluster.BUDGETS.tolerating(simulated.cluster.f()).transferTime(work);
    }

    private void keepWriting(Host host) {
        if (unfinished > 0) {
            clients.write(host, done -> simulated.scheduler.schedule(done ? 0 : RETRY, () -> keepWriting(host)));
        }
    }

    /** Tries an operation until it succeeds, as a client does whose member has a short deadline or had a full disk. */
    private void requireSuccess(String what, Host host, BiConsumer<Host, Consumer<Boolean>> operation, Runnable then) {
        long began = simulated.scheduler.now();
        AtomicBoolean finished = new AtomicBoolean();
        simulated.scheduler.schedule(allowed, () -> {
            if (!finished.get()) {
                throw new SimulationFailure("A " + what + " at member " + host.number + " is stuck in the calm.");
            }
        });
        attempt(host, operation, () -> {
            finished.set(true);
            slowest = Math.max(slowest, simulated.scheduler.now() - began);
            then.run();
        });
    }

    private void attempt(Host host, BiConsumer<Host, Consumer<Boolean>> operation, Runnable then) {
        operation.accept(host, done -> {
            if (done) {
                then.run();
            } else {
                simulated.scheduler.schedule(RETRY, () -> attempt(host, operation, then));
            }
        });
    }

    /** With no client and no rogue left, epochs must come to an end. */
    private void awaitSilence() {
        long[] lastFrameAt = {simulated.scheduler.now()};
        simulated.network.tap((from, to, frame) -> {
            if (!(FrameDecoder.read(frame, simulated.cluster.n()) instanceof Ping ping)
                    || ping.position().round() != Position.IDLE) {
                lastFrameAt[0] = simulated.scheduler.now();
            }
        });
        if (!simulated.scheduler.runUntil(() -> simulated.scheduler.now() - lastFrameAt[0] > Bounds.PING, allowed)) {
            throw new SimulationFailure("The cluster has no work, but does not fall silent.");
        }
    }
}
