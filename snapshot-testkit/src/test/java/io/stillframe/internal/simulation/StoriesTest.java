package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.MILLISECOND;
import static io.stillframe.internal.simulation.Scheduler.SECOND;
import static io.stillframe.internal.simulation.ScriptedCluster.DELTA;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Outcome;
import io.stillframe.StillframeException.Reason;
import io.stillframe.internal.epoch.Status;
import io.stillframe.internal.epoch.Written;
import io.stillframe.internal.packets.Chunk;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.View;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** What four correct members do, in simulated time. */
class StoriesTest {
    private final ScriptedCluster stage = new ScriptedCluster(4);

    @Test
    void aWriteTakesOneEpochOfTwoRounds() {
        List<Packet> sent = stage.eavesdrop();
        assertEquals(1, stage.write(0, "x", "1").version());
        stage.pass(SECOND);
        assertEquals(
                2 * 4 * 3, sent.stream().filter(RoundMessage.class::isInstance).count());
        assertEquals("1", stage.read(3, "x", 0));
    }

    @Test
    void anIdleClusterSendsOnlyPings() {
        List<Packet> sent = stage.eavesdrop();
        stage.pass(10 * SECOND);
        assertTrue(sent.stream().allMatch(Ping.class::isInstance));
        assertEquals(4 * 3 * 10.0 * SECOND / Bounds.PING, sent.size(), 4 * 3 * 4);
    }

    @Test
    void aScanSignsAndSyncsNothing() {
        View written = stage.write(0, "x", "1").view();
        stage.pass(SECOND);
        List<Long> syncs = syncs();
        assertEquals(written, stage.await(stage.host(1).scan()));
        stage.pass(SECOND);
        assertEquals(syncs, syncs());
    }

    private List<Long> syncs() {
        return stage.world.hosts.stream()
                .map(host -> host.status().totals().syncs())
                .toList();
    }

    @Test
    void aDeadMemberCostsThreeDeltaOnce() {
        stage.host(3).crash();
        assertTrue(stage.time(() -> stage.write(0, "x", "1")) < 4 * DELTA);
        for (int i = 0; i < 20; i++) {
            assertTrue(stage.time(() -> stage.write(0, "x", "2")) < DELTA);
            stage.pass(SECOND);
        }
        assertEquals(Status.Health.DOWN, stage.status(0).peers().get(3).health());
    }

    @Test
    void aLateMemberIsNotWaitedForButIsStillServed() {
        stage.world.network.impair(
                (from, to, delay, arrive) -> arrive.accept(from == 3 || to == 3 ? 2 * DELTA : delay));
        for (int i = 0; i < 5; i++) {
            stage.write(0, "x", "1");
        }
        assertEquals(Status.Health.LATE, stage.status(0).peers().get(3).health());
        CompletableFuture<Written> late = stage.startWrite(3, "x", "3");
        while (!late.isDone()) {
            stage.write(0, "x", "2");
        }
        assertEquals(1, late.join().version());
        assertEquals("3", stage.read(1, "x", 3));
    }

    @Test
    void aRestartedMemberCatchesUpWhileWritesGoOn() {
        stage.host(3).crash();
        String value = "7".repeat(300);
        for (int i = 0; i < 200; i++) {
            stage.write(0, "object." + i, value);
        }
        List<Packet> sent = stage.eavesdrop();
        stage.host(3).start();
        CompletableFuture<View> scan = stage.host(3).scan();
        for (int i = 0; !scan.isDone(); i++) {
            stage.write(0, "object." + i % 200, value);
        }
        assertEquals(200, scan.join().state(0).bytes() / (Leaf.OVERHEAD_BYTES + 300 + "object.99".length()));
        assertTrue(sent.stream().filter(Chunk.class::isInstance).count() > 100);
    }

    @Test
    void aMemberThatLostItsDiskGetsItsSegmentsBackAndReusesNoVersion() {
        stage.write(2, "x", "\"kept\"");
        Runnable heal = stage.world.network.cut((from, to) -> from == 2);
        CompletableFuture<Written> unheard = stage.startWrite(2, "x", "\"lost\"");
        stage.pass(SECOND);
        assertFalse(unheard.isDone());
        stage.world.loseDisk(stage.host(2));
        heal.run();
        stage.host(2).start();
        assertTrue(stage.status(2).recovering());
        assertTrue(stage.write(2, "y", "1").version() > Bounds.TIMESTAMP_WINDOW);
        assertEquals("\"kept\"", stage.read(2, "x", 2));
        assertFalse(stage.status(2).recovering());
    }

    @Test
    void aRecoveringMemberIsNoPartOfAQuorum() {
        stage.write(0, "x", "1");
        stage.host(3).crash();
        stage.world.loseDisk(stage.host(2));
        stage.host(2).start();
        assertEquals(Reason.UNAVAILABLE, stage.failure(stage.host(0).scan()).reason());
        stage.host(3).start();
        assertEquals("1", stage.read(2, "x", 0));
    }

    @Test
    void aFullDiskAcknowledgesNothingAndWorksAgainOnceThereIsSpace() {
        stage.host(0).disk.failing(true);
        assertFails(Reason.NO_SPACE, Outcome.UNKNOWN, stage.startWrite(0, "x", "1"));
        assertFails(Reason.NO_SPACE, Outcome.NOT_APPLIED, stage.startWrite(0, "y", "2"));
        stage.write(1, "x", "3");
        assertEquals("3", stage.read(0, "x", 1));
        assertNull(stage.read(1, "x", 0));

        stage.host(0).disk.failing(false);
        stage.pass(SECOND);
        stage.write(0, "z", "4");
        assertNull(stage.read(1, "y", 0));
    }

    @Test
    void operationsBeyondTheBoundAreRefusedAtOnce() {
        List<CompletableFuture<View>> waiting = Stream.generate(stage.host(0)::scan)
                .limit(Bounds.WAITING_OPERATIONS)
                .toList();
        assertEquals(
                0,
                stage.time(() -> assertFails(Reason.OVERLOADED, Outcome.NOT_APPLIED, stage.startWrite(0, "x", "1"))));
        waiting.forEach(stage::await);
        assertNull(stage.read(0, "x", 0));
    }

    @Test
    void withoutAQuorumEachWriteIsToldTheTruthAndServiceResumesByItself() {
        Runnable heal = stage.world.network.cut((from, to) -> from / 2 != to / 2);
        CompletableFuture<Written> signed = stage.startWrite(0, "x", "1");
        stage.pass(100 * MILLISECOND);
        CompletableFuture<Written> queued = stage.startWrite(0, "y", "2");
        assertFails(Reason.UNAVAILABLE, Outcome.UNKNOWN, signed);
        assertFails(Reason.UNAVAILABLE, Outcome.NOT_APPLIED, queued);

        heal.run();
        stage.write(0, "z", "3");
        assertEquals("1", stage.read(3, "x", 0));
        assertNull(stage.read(3, "y", 0));
    }

    private void assertFails(Reason reason, Outcome outcome, CompletableFuture<?> answer) {
        StillframeException failure = stage.failure(answer);
        assertEquals(List.of(reason, outcome), List.of(failure.reason(), failure.outcome()));
    }
}
