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
import io.stillframe.internal.packets.ProposalDigest;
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
    private final ScriptedCluster scripted = new ScriptedCluster(4);

    @Test
    void aRareWriteTakesAnOfferAndTheOthersFollowInOneEpochOfTwoRounds() {
        List<Packet> sent = scripted.eavesdrop();
        assertEquals(1, scripted.write(0, "x", "1").version());
        scripted.pass(SECOND);
        assertEquals(
                3 + 4 * 3, sent.stream().filter(RoundMessage.class::isInstance).count());
        assertEquals(
                4 * 3, sent.stream().filter(ProposalDigest.class::isInstance).count());
        assertEquals("1", scripted.read(3, "x", 0));
    }

    @Test
    void anIdleClusterSendsOnlyPings() {
        List<Packet> sent = scripted.eavesdrop();
        scripted.pass(10 * SECOND);
        assertTrue(sent.stream().allMatch(Ping.class::isInstance));
        assertEquals(4 * 3 * 10.0 * SECOND / Bounds.PING, sent.size(), 4 * 3 * 4);
    }

    @Test
    void aScanSignsAndSyncsNothing() {
        View written = scripted.write(0, "x", "1").view();
        scripted.pass(SECOND);
        List<Long> syncs = syncs();
        assertEquals(written, scripted.await(scripted.host(1).scan()));
        scripted.pass(SECOND);
        assertEquals(syncs, syncs());
    }

    private List<Long> syncs() {
        return scripted.world.hosts.stream()
                .map(host -> host.status().totals().syncs())
                .toList();
    }

    @Test
    void aDeadMemberCostsThreeDeltaOnce() {
        scripted.host(3).crash();
        assertTrue(scripted.time(() -> scripted.write(0, "x", "1")) < 4 * DELTA);
        for (int i = 0; i < 20; i++) {
            assertTrue(scripted.time(() -> scripted.write(0, "x", "2")) < DELTA);
            scripted.pass(SECOND);
        }
        assertEquals(Status.Health.DOWN, scripted.status(0).peers().get(3).health());
    }

    @Test
    void aLateMemberIsNotWaitedForButIsStillServed() {
        scripted.world.network.impair(
                (from, to, delay, arrive) -> arrive.accept(from == 3 || to == 3 ? 2 * DELTA : delay));
        while (scripted.status(0).totals().fastEpochs() < 4) {
            scripted.write(0, "x", "1");
        }
        assertEquals(Status.Health.LATE, scripted.status(0).peers().get(3).health());
        CompletableFuture<Written> late = scripted.startWrite(3, "x", "3");
        while (!late.isDone()) {
            scripted.write(0, "x", "2");
        }
        assertEquals(1, late.join().version());
        assertEquals("3", scripted.read(1, "x", 3));
    }

    @Test
    void aRestartedMemberCatchesUpWhileWritesGoOn() {
        scripted.host(3).crash();
        String value = "7".repeat(300);
        for (int i = 0; i < 200; i++) {
            scripted.write(0, "object." + i, value);
        }
        List<Packet> sent = scripted.eavesdrop();
        scripted.host(3).start();
        CompletableFuture<View> scan = scripted.host(3).scan();
        for (int i = 0; !scan.isDone(); i++) {
            scripted.write(0, "object." + i % 200, value);
        }
        assertEquals(200, scan.join().state(0).bytes() / (Leaf.OVERHEAD_BYTES + 300 + "object.99".length()));
        assertTrue(sent.stream().filter(Chunk.class::isInstance).count() > 100);
    }

    @Test
    void aMemberThatLostItsDiskGetsItsSegmentsBackAndReusesNoVersion() {
        scripted.write(2, "x", "\"kept\"");
        Runnable heal = scripted.world.network.cut((from, to) -> from == 2);
        CompletableFuture<Written> unheard = scripted.startWrite(2, "x", "\"lost\"");
        scripted.pass(SECOND);
        assertFalse(unheard.isDone());
        scripted.world.loseDisk(scripted.host(2));
        heal.run();
        scripted.host(2).start();
        assertTrue(scripted.status(2).recovering());
        assertTrue(scripted.write(2, "y", "1").version() > Bounds.TIMESTAMP_WINDOW);
        assertEquals("\"kept\"", scripted.read(2, "x", 2));
        assertFalse(scripted.status(2).recovering());
    }

    @Test
    void aRecoveringMemberIsNoPartOfAQuorum() {
        scripted.write(0, "x", "1");
        scripted.host(3).crash();
        scripted.world.loseDisk(scripted.host(2));
        scripted.host(2).start();
        assertEquals(
                Reason.UNAVAILABLE, scripted.failure(scripted.host(0).scan()).reason());
        scripted.host(3).start();
        assertEquals("1", scripted.read(2, "x", 0));
    }

    @Test
    void aFullDiskAcknowledgesNothingAndWorksAgainOnceThereIsSpace() {
        scripted.host(0).disk.failing(true);
        assertFails(Reason.NO_SPACE, Outcome.UNKNOWN, scripted.startWrite(0, "x", "1"));
        assertFails(Reason.NO_SPACE, Outcome.NOT_APPLIED, scripted.startWrite(0, "y", "2"));
        scripted.write(1, "x", "3");
        assertEquals("3", scripted.read(0, "x", 1));
        assertNull(scripted.read(1, "x", 0));

        scripted.host(0).disk.failing(false);
        scripted.pass(SECOND);
        scripted.write(0, "z", "4");
        assertNull(scripted.read(1, "y", 0));
    }

    @Test
    void operationsBeyondTheBoundAreRefusedAtOnce() {
        List<CompletableFuture<View>> waiting = Stream.generate(scripted.host(0)::scan)
                .limit(Bounds.WAITING_OPERATIONS)
                .toList();
        assertTrue(scripted.time(
                        () -> assertFails(Reason.OVERLOADED, Outcome.NOT_APPLIED, scripted.startWrite(0, "x", "1")))
                < MILLISECOND);
        waiting.forEach(scripted::await);
        assertNull(scripted.read(0, "x", 0));
    }

    @Test
    void withoutAQuorumEachWriteIsToldTheTruthAndServiceResumesByItself() {
        Runnable heal = scripted.world.network.cut((from, to) -> from / 2 != to / 2);
        CompletableFuture<Written> signed = scripted.startWrite(0, "x", "1");
        scripted.pass(100 * MILLISECOND);
        CompletableFuture<Written> queued = scripted.startWrite(0, "y", "2");
        assertFails(Reason.UNAVAILABLE, Outcome.UNKNOWN, signed);
        assertFails(Reason.UNAVAILABLE, Outcome.NOT_APPLIED, queued);

        heal.run();
        scripted.write(0, "z", "3");
        assertEquals("1", scripted.read(3, "x", 0));
        assertNull(scripted.read(3, "y", 0));
    }

    private void assertFails(Reason reason, Outcome outcome, CompletableFuture<?> answer) {
        StillframeException failure = scripted.failure(answer);
        assertEquals(List.of(reason, outcome), List.of(failure.reason(), failure.outcome()));
    }

    @Test
    void withNoFaultToleratedAMemberStillRecoversFromAllTheOthers() {
        ScriptedCluster two = new ScriptedCluster(2);
        two.write(1, "x", "1");
        two.world.loseDisk(two.host(1));
        two.host(1).start();
        assertTrue(two.write(1, "y", "2").version() > Bounds.TIMESTAMP_WINDOW);
        assertEquals("1", two.read(1, "x", 1));
    }
}
