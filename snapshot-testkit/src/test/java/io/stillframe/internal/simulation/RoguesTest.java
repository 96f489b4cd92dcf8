package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.SECOND;
import static io.stillframe.internal.simulation.ScriptedCluster.DELTA;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.epoch.Status;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.internal.safety.Equivocation;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Each rogue really does what its name says, and the others notice, and carry on. */
class RoguesTest {
    private static final int ROGUE = 3;
    private static final int WRITES_WITHOUT_A_ROGUE = writes(new ScriptedCluster(4));

    private static ScriptedCluster with(Behaviour behaviour) {
        return new ScriptedCluster(4, Map.of(ROGUE, behaviour));
    }

    private static Status.Peer rogueAsSeen(ScriptedCluster stage) {
        return stage.status(0).peers().get(ROGUE);
    }

    /** How many writes one client gets done in two seconds. */
    private static int writes(ScriptedCluster stage) {
        int done = 0;
        for (long spent = 0; spent < 2 * SECOND; done++) {
            spent += stage.time(() -> stage.write(0, "x", "1"));
        }
        return done;
    }

    @ParameterizedTest
    @EnumSource
    void theOthersKeepAQuarterOfTheirPace(Behaviour behaviour) {
        int beside = writes(with(behaviour));
        assertTrue(4 * beside >= WRITES_WITHOUT_A_ROGUE, beside + " writes, against " + WRITES_WITHOUT_A_ROGUE);
    }

    @Test
    void aSilentMemberCountsAsDown() {
        assertEquals(Status.Health.DOWN, rogueAsSeen(with(Behaviour.SILENT)).health());
    }

    @Test
    void anEquivocatorIsProvedALiarEvenInAnIdleCluster() {
        ScriptedCluster stage = with(Behaviour.EQUIVOCATE);
        stage.pass(2 * SECOND);
        for (Host host : stage.world.correct()) {
            Equivocation proof = host.status().equivocations().get(0);
            assertEquals(proof.first().timestamp(), proof.second().timestamp());
            assertNotEquals(proof.first().hash(), proof.second().hash());
            assertTrue(
                    proof.first().verify(stage.world.cluster) && proof.second().verify(stage.world.cluster));
        }
        assertEquals(stage.read(0, "lie", ROGUE), stage.read(1, "lie", ROGUE));
    }

    @Test
    void forgedStampsAndFramesAreRefused() {
        ScriptedCluster stage = with(Behaviour.FORGE);
        writes(stage);
        assertEquals("a stamp is not signed by its owner", rogueAsSeen(stage).lastFault());
        assertTrue(stage.status(0).totals().rejectedFrames() > 0);
    }

    @Test
    void aWithheldStateIsFetchedFromWhoeverGotIt() {
        ScriptedCluster stage = with(Behaviour.WITHHOLD);
        writes(stage);
        for (Host host : stage.world.correct()) {
            assertTrue(host.status().totals().bytesFetched() > 0);
            assertEquals("\"for one member only\"", stage.read(host.number, "lie", ROGUE));
        }
    }

    @Test
    void aSlowMemberMeetsTheDeadlineButLosesItsWelcome() {
        ScriptedCluster stage = with(Behaviour.SLOW);
        long longest = 0;
        for (int i = 0; i < 500; i++) {
            longest = Math.max(longest, stage.time(() -> stage.write(0, "x", "1")));
        }
        assertTrue(longest > 2 * DELTA);
        assertTrue(rogueAsSeen(stage).timesLate() > 1);
    }

    @Test
    void garbageNeverBecomesState() {
        ScriptedCluster stage = with(Behaviour.GARBAGE);
        stage.pass(30 * SECOND);
        assertNotNull(rogueAsSeen(stage).lastFault());
        assertNull(stage.read(0, "lie", ROGUE));
    }

    @Test
    void nobodyFollowsARusher() {
        ScriptedCluster stage = with(Behaviour.RUSH);
        List<Packet> sent = stage.eavesdrop();
        stage.pass(3 * SECOND);
        assertTrue(sent.stream()
                .anyMatch(packet ->
                        packet instanceof RoundMessage round && round.position().epoch() > 1L << 60));
        assertTrue(stage.status(0).epoch() < 1000);
    }
}
