package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.MILLISECOND;
import static io.stillframe.internal.simulation.Scheduler.SECOND;
import static io.stillframe.internal.simulation.ScriptedCluster.DELTA;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.params.provider.EnumSource.Mode.EXCLUDE;

import io.stillframe.internal.epoch.Status;
import io.stillframe.internal.packets.Announcement;
import io.stillframe.internal.packets.Chunk;
import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.internal.rogue.FrameDecoder;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.shares.Budgets;
import io.stillframe.internal.shares.HoldReason;
import io.stillframe.internal.state.Branch;
import io.stillframe.internal.state.Delta;
import io.stillframe.internal.state.Equivocation;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Tree;
import io.stillframe.internal.wire.MalformedException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Each rogue really does what its name says, and the others notice, and carry on. */
class RoguesTest {
    private static final int ROGUE = 3;
    private static final Budgets BUDGETS = SimulatedCluster.BUDGETS;
    private static final long QUOTA = SimulatedCluster.LIMITS.stateBytes();
    private static final int WRITES_WITHOUT_A_ROGUE = writes(new ScriptedCluster(4));

    private static ScriptedCluster with(Behaviour behaviour) {
        return new ScriptedCluster(4, Map.of(ROGUE, behaviour));
    }

    private static Status.Peer rogueAsSeen(ScriptedCluster cluster) {
        return cluster.status(0).peers().get(ROGUE);
    }

    /** Shows a listener each well-formed packet that one member sends from now on, with its receiver. */
    private static void listen(ScriptedCluster cluster, int sender, BiConsumer<Integer, Packet> listener) {
        cluster.world.network.tap((from, to, frame) -> {
            try {
                if (from == sender) {
                    listener.accept(to, FrameDecoder.read(frame, cluster.world.cluster.n()));
                }
            } catch (MalformedException e) {
                // No test listens for those.
            }
        });
    }

    private static void passUntil(ScriptedCluster cluster, String what, BooleanSupplier condition) {
        for (int i = 0; !condition.getAsBoolean(); i++) {
            assertTrue(i < 3000, "it never happens that " + what);
            cluster.pass(10 * MILLISECOND);
        }
    }

    /** A rogue that is proved faulty is ignored for a while, so it could not do its worst. */
    private static void assertNoProofOfFault(ScriptedCluster cluster) {
        for (Host host : cluster.world.correct()) {
            host.status().peers().forEach(peer -> assertNull(peer.lastFault()));
        }
    }

    /** How many writes one client gets done in two seconds. */
    private static int writes(ScriptedCluster cluster) {
        int done = 0;
        for (long spent = 0; spent < 2 * SECOND; done++) {
            spent += cluster.time(() -> cluster.write(0, "x", "1"));
        }
        return done;
    }

    @ParameterizedTest
    @EnumSource(
            mode = EXCLUDE,
            names = {"HOARD", "BLOAT", "CHURN", "FLOOD", "SPLIT"})
    void theOthersKeepAQuarterOfTheirThroughput(Behaviour behaviour) {
        int beside = writes(with(behaviour));
        assertTrue(4 * beside >= WRITES_WITHOUT_A_ROGUE, beside + " writes, against " + WRITES_WITHOUT_A_ROGUE);
    }

    @Test
    void aSilentMemberCountsAsDown() {
        assertEquals(Status.Health.DOWN, rogueAsSeen(with(Behaviour.SILENT)).health());
    }

    @Test
    void anEquivocatorIsProvedALiarEvenInAnIdleCluster() {
        ScriptedCluster cluster = with(Behaviour.EQUIVOCATE);
        cluster.pass(2 * SECOND);
        for (Host host : cluster.world.correct()) {
            Equivocation proof = host.status().equivocations().get(0);
            assertEquals(proof.first().timestamp(), proof.second().timestamp());
            assertNotEquals(proof.first().hash(), proof.second().hash());
            assertTrue(proof.first().verify(cluster.world.cluster)
                    && proof.second().verify(cluster.world.cluster));
        }
        assertEquals(cluster.read(0, "lie", ROGUE), cluster.read(1, "lie", ROGUE));
    }

    @Test
    void forgedStampsAndFramesAreRefused() {
        ScriptedCluster cluster = with(Behaviour.FORGE);
        writes(cluster);
        assertEquals("a stamp is not signed by its owner", rogueAsSeen(cluster).lastFault());
        assertTrue(cluster.status(0).totals().rejectedFrames() > 0);
    }

    @Test
    void aWithheldStateIsFetchedFromWhoeverGotIt() {
        ScriptedCluster cluster = with(Behaviour.WITHHOLD);
        writes(cluster);
        for (Host host : cluster.world.correct()) {
            assertTrue(host.status().totals().bytesFetched() > 0);
            assertEquals("\"for one member only\"", cluster.read(host.number, "lie", ROGUE));
        }
    }

    @Test
    void aSlowMemberDelaysRoundsAndIsPutOnProbationAgainAndAgain() {
        ScriptedCluster cluster = with(Behaviour.SLOW);
        long longest = 0;
        for (int i = 0; i < 500; i++) {
            longest = Math.max(longest, cluster.time(() -> cluster.write(0, "x", "1")));
        }
        // It asks one member at a time to wait, and that one gives up δ after the others have gone on.
        assertTrue(longest > DELTA);
        assertTrue(rogueAsSeen(cluster).timesLate() > 1);
    }

    @Test
    void garbageNeverBecomesState() {
        ScriptedCluster cluster = with(Behaviour.GARBAGE);
        cluster.pass(30 * SECOND);
        assertNotNull(rogueAsSeen(cluster).lastFault());
        assertNull(cluster.read(0, "lie", ROGUE));
    }

    @Test
    void nobodyFollowsARogueToItsEpoch() {
        ScriptedCluster cluster = with(Behaviour.RUSH);
        List<Packet> sent = cluster.eavesdrop();
        cluster.pass(3 * SECOND);
        assertTrue(sent.stream()
                .anyMatch(packet ->
                        packet instanceof RoundMessage round && round.position().epoch() > 1L << 60));
        assertTrue(cluster.status(0).epoch() < 3 * Bounds.LEAP);
    }

    @Test
    void hoardServesAFullQuotaToSomeMembersAndDecoysToTheOthers() {
        ScriptedCluster cluster = with(Behaviour.HOARD);
        Map<Stamp, Set<Integer>> namedTo = new HashMap<>();
        Map<Stamp, Set<Integer>> deltasFrom = new HashMap<>();
        listen(cluster, ROGUE, (to, packet) -> {
            if (packet instanceof RoundMessage round) {
                namedTo.computeIfAbsent(round.vectors().get(0).get(ROGUE), first -> new HashSet<>())
                        .add(to);
                if (round.body().length > 0) {
                    deltasFrom
                            .computeIfAbsent(Delta.base(ROGUE, round.body()), first -> new HashSet<>())
                            .add(to);
                }
            }
        });

        passUntil(
                cluster,
                "members get deltas from a state that only the others were shown",
                () -> deltasFrom.keySet().stream()
                        .anyMatch(base -> namedTo.containsKey(base)
                                && Collections.disjoint(namedTo.get(base), deltasFrom.get(base))));
        passUntil(cluster, "the quota is full", () -> rogueAsSeen(cluster).stateBytes() > QUOTA * 0.99);

        assertNoProofOfFault(cluster);
    }

    @Test
    void anAccompliceNamesAnnouncesAndServesTheOtherRoguesStates() {
        ScriptedCluster cluster = new ScriptedCluster(7, Map.of(ROGUE, Behaviour.HOARD, 6, Behaviour.HOARD));
        Set<Long> fetches = new HashSet<>();
        Set<Class<?>> help = new HashSet<>();
        for (Host host : cluster.world.correct()) {
            listen(cluster, host.number, (to, packet) -> {
                if (to == 6 && packet instanceof Fetch fetch && fetch.target().owner() == ROGUE) {
                    fetches.add(fetch.id());
                }
            });
        }
        listen(cluster, 6, (to, packet) -> {
            if ((packet instanceof RoundMessage round
                            && round.vectors().get(0).get(ROGUE).timestamp() > 0)
                    || (packet instanceof Announcement said
                            && said.owner() == ROGUE
                            && !said.stages().isEmpty())
                    || (packet instanceof Chunk chunk && fetches.contains(chunk.id()) && chunk.subtrees().length > 0)) {
                help.add(packet.getClass());
            }
        });

        passUntil(cluster, "it does all three", () -> help.size() == 3);

        assertNoProofOfFault(cluster);
    }

    @Test
    void bloatKeepsTwoFullQuotasAliveAndRebuildsCombsWithTinyDeltas() {
        ScriptedCluster cluster = with(Behaviour.BLOAT);
        MemoryCheck memory = new MemoryCheck(cluster.world);
        memory.begin();
        List<Integer> deltaSizes = new ArrayList<>();
        listen(cluster, ROGUE, (to, packet) -> {
            if (packet instanceof RoundMessage round && round.body().length > 0) {
                deltaSizes.add(round.body().length);
            }
        });

        passUntil(
                cluster,
                "deltas follow a full quota",
                () -> deltaSizes.size() > 20 && rogueAsSeen(cluster).stateBytes() > 0);
        passUntil(cluster, "two quotas are in memory", () -> memory.mostQuotas() > 2);

        MemberState state = cluster.await(cluster.host(0).scan()).state(ROGUE);
        assertTrue(state.bytes() > QUOTA * 0.99);
        assertTrue(depth(state.root()) > 25, "a balanced tree would have 11 levels");
        assertTrue(Collections.max(deltaSizes) < BUDGETS.window() / 20);
        assertNoProofOfFault(cluster);
    }

    private static int depth(Tree tree) {
        return tree instanceof Branch branch ? 1 + Math.max(depth(branch.left()), depth(branch.right())) : 0;
    }

    @Test
    void churnHasLargeStatesWrittenAndDeletedAgainAndAgain() {
        ScriptedCluster cluster = with(Behaviour.CHURN);

        for (int i = 0; i < 3; i++) {
            passUntil(cluster, "a large state is saved", () -> savedBytesOfRogue(cluster) > BUDGETS.roundFetch());
            passUntil(cluster, "it is deleted", () -> savedBytesOfRogue(cluster) == 0);
        }

        assertNoProofOfFault(cluster);
    }

    private static long savedBytesOfRogue(ScriptedCluster cluster) {
        return cluster.host(0).disk.synced().view().state(ROGUE).bytes();
    }

    @Test
    void floodSendsEveryKindOfPacketUntilItsLinkIsHeldBack() {
        ScriptedCluster cluster = with(Behaviour.FLOOD);
        Set<Class<?>> kinds = new HashSet<>();
        listen(cluster, ROGUE, (to, packet) -> kinds.add(packet.getClass()));

        for (int i = 0; i < 30; i++) {
            cluster.write(0, "x", "1");
        }

        assertEquals(Set.of(Packet.class.getPermittedSubclasses()), kinds);
        assertTrue(rogueAsSeen(cluster).heldBack().contains(HoldReason.FRAMES));
        assertNoProofOfFault(cluster);
    }

    @ParameterizedTest
    @ValueSource(ints = {4, 7})
    void splitMakesEveryEpochRunTheFullAgreementAndIsNeverLate(int n) {
        ScriptedCluster cluster = new ScriptedCluster(
                n, n == 4 ? Map.of(ROGUE, Behaviour.SPLIT) : Map.of(ROGUE, Behaviour.SPLIT, 6, Behaviour.SPLIT));
        Status.Totals before = cluster.status(0).totals();

        for (int i = 0; i < 10; i++) {
            cluster.write(0, "x", "1");
        }

        Status.Totals after = cluster.status(0).totals();
        assertTrue(after.fullEpochs() - before.fullEpochs() >= 10);
        assertEquals(before.fastEpochs(), after.fastEpochs());
        assertEquals(0, rogueAsSeen(cluster).timesLate());
        assertNoProofOfFault(cluster);
    }
}
