package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.MILLISECOND;
import static io.stillframe.internal.simulation.Scheduler.SECOND;

import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.rogue.FrameDecoder;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/**
 * The test of liveness. Every correct member is running, on a timely network and a sound disk, but the rogues still lie
 * and one client writes without a break. Each correct member must now serve a write and then a scan.
 */
final class LivenessPhase {
    /** Each operation has the default deadline from its first try, whatever the storm left behind. */
    private static final long ALLOWED = Settings.DEFAULT.deadline().toNanos();

    private static final long RETRY = 20 * MILLISECOND;

    private final SimulatedCluster world;
    private final Clients clients;
    private int unfinished;
    private long slowest;

    LivenessPhase(SimulatedCluster world, Clients clients) {
        this.world = world;
        this.clients = clients;
    }

    /** Returns how long the slowest operation took, or nothing if no answer can be demanded. */
    Optional<Duration> run() {
        // A recovering member endorses nothing, so with f rogues besides there is no quorum that is bound to answer.
        long absent = world.hosts.stream()
                .filter(host -> !host.correct() || host.disk.synced().recovering())
                .count();
        if (absent > world.cluster.f() && world.cluster.f() > 0) {
            world.correct().forEach(host -> clients.write(host, done -> clients.scan(host, seen -> {})));
            world.scheduler.runFor(SECOND);
            return Optional.empty();
        }
        unfinished = world.correct().size();
        keepWriting(world.any(world.correct()));
        for (Host host : world.correct()) {
            insist("write", host, clients::write, () -> insist("scan", host, clients::scan, () -> unfinished--));
        }
        world.scheduler.runUntil(() -> unfinished == 0, 3 * ALLOWED);
        if (world.hosts.stream().allMatch(Host::correct)) {
            awaitSilence();
        }
        return Optional.of(Duration.ofNanos(slowest));
    }

    private void keepWriting(Host host) {
        if (unfinished > 0) {
            clients.write(host, done -> world.scheduler.schedule(done ? 0 : RETRY, () -> keepWriting(host)));
        }
    }

    /** Tries an operation until it succeeds, as a client does whose member has a short deadline or had a full disk. */
    private void insist(String what, Host host, BiConsumer<Host, Consumer<Boolean>> operation, Runnable then) {
        long began = world.scheduler.now();
        AtomicBoolean finished = new AtomicBoolean();
        world.scheduler.schedule(ALLOWED, () -> {
            if (!finished.get()) {
                throw new SimulationFailure("A " + what + " at member " + host.number + " is stuck in the calm.");
            }
        });
        attempt(host, operation, () -> {
            finished.set(true);
            slowest = Math.max(slowest, world.scheduler.now() - began);
            then.run();
        });
    }

    private void attempt(Host host, BiConsumer<Host, Consumer<Boolean>> operation, Runnable then) {
        operation.accept(host, done -> {
            if (done) {
                then.run();
            } else {
                world.scheduler.schedule(RETRY, () -> attempt(host, operation, then));
            }
        });
    }

    /** With no client and no rogue left, epochs must come to an end. */
    private void awaitSilence() {
        long[] lastWord = {world.scheduler.now()};
        world.network.tap((from, to, frame) -> {
            if (!(FrameDecoder.read(frame, world.cluster.n()) instanceof Ping ping)
                    || ping.position().round() != Position.IDLE) {
                lastWord[0] = world.scheduler.now();
            }
        });
        if (!world.scheduler.runUntil(() -> world.scheduler.now() - lastWord[0] > Bounds.PING, ALLOWED)) {
            throw new SimulationFailure("The cluster has no work, but does not fall silent.");
        }
    }
}
