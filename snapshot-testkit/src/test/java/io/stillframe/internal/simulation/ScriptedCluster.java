package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.MILLISECOND;
import static io.stillframe.internal.simulation.Scheduler.SECOND;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.StillframeException;
import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.epoch.Status;
import io.stillframe.internal.epoch.Written;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.internal.rogue.FrameDecoder;
import io.stillframe.internal.state.Leaf;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;

/** A simulated cluster on which a test tells a story. It has settled, and nothing goes wrong unless the test says so. */
final class ScriptedCluster {
    static final long DELTA = Settings.DEFAULT.delta().toNanos();

    final SimulatedCluster world;

    private int acknowledged;

    ScriptedCluster(int n) {
        this(n, Map.of());
    }

    ScriptedCluster(int n, Map<Integer, Behaviour> rogues) {
        Duration latency = Duration.ofMillis(1);
        world = new SimulatedCluster(
                new Scenario(
                        1,
                        n,
                        (n - 1) / 3,
                        Algorithm.LOG_F,
                        Settings.DEFAULT,
                        latency,
                        rogues,
                        List.of(),
                        Duration.ZERO,
                        0),
                null);
        pass(400 * MILLISECOND);
    }

    Host host(int member) {
        return world.hosts.get(member);
    }

    Status status(int member) {
        return host(member).status();
    }

    void pass(long nanos) {
        world.scheduler.runFor(nanos);
    }

    /** How much simulated time something takes. */
    long time(Runnable action) {
        long before = world.scheduler.now();
        action.run();
        return world.scheduler.now() - before;
    }

    CompletableFuture<Written> startWrite(int member, String name, String json) {
        return host(member).write(List.of(new Change(name, json.getBytes(StandardCharsets.UTF_8), Change.ANY_VERSION)));
    }

    Written write(int member, String name, String json) {
        return await(startWrite(member, name, json));
    }

    /** Starts a client that writes without a break. */
    void keepWriting(int member) {
        var unused = startWrite(member, "load", "1").whenComplete((written, failure) -> {
            acknowledged += failure == null ? 1 : 0;
            world.scheduler.execute(() -> keepWriting(member));
        });
    }

    /** Lets time pass, and counts the writes of those clients that are acknowledged in it. */
    int writesIn(long nanos) {
        acknowledged = 0;
        pass(nanos);
        return acknowledged;
    }

    /** One segment's value as a scan at a member shows it, or null. */
    String read(int member, String name, int owner) {
        Leaf segment = await(host(member).scan()).state(owner).get(name);
        return segment == null ? null : new String(segment.value(), StandardCharsets.UTF_8);
    }

    <T> T await(CompletableFuture<T> answer) {
        assertTrue(world.scheduler.runUntil(answer::isDone, 10 * SECOND), "no answer came");
        return answer.join();
    }

    StillframeException failure(CompletableFuture<?> answer) {
        return (StillframeException)
                assertThrows(CompletionException.class, () -> await(answer)).getCause();
    }

    /** The packets that are sent from now on. */
    List<Packet> eavesdrop() {
        List<Packet> sent = new ArrayList<>();
        world.network.tap((from, to, frame) -> sent.add(FrameDecoder.read(frame, world.cluster.n())));
        return sent;
    }
}
