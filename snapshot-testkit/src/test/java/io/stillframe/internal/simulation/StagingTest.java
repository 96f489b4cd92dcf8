package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.ScriptedCluster.DELTA;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.epoch.Written;
import io.stillframe.internal.packets.Announcement.Stage;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.shares.Budgets;
import io.stillframe.internal.shares.HoldReason;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamped;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.function.IntConsumer;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** How states get into the rounds, in simulated time. Each liar here defeats some simpler design. */
class StagingTest {
    private static final Budgets BUDGETS = SimulatedCluster.BUDGETS;
    private static final long LARGE = 2 * BUDGETS.roundFetch();
    private static final long VERY_LARGE = 5 * BUDGETS.largeChange() / 4;
    private static final int LIAR = 3;

    private ScriptedCluster cluster = new ScriptedCluster(4, Map.of(LIAR, Behaviour.SILENT));
    private ScriptedLiar liar = new ScriptedLiar(cluster, LIAR);

    /** Has member 1 write and member 2 scan without a break while a script runs, and returns their longest wait. */
    private long longestWaitDuring(int steps, IntConsumer script) {
        long longest = 0;
        for (int step = 0; step < steps; step++) {
            script.accept(step);
            longest = Math.max(longest, cluster.time(() -> cluster.write(1, "x", "1")));
            longest = Math.max(longest, cluster.time(() -> cluster.read(2, "x", 1)));
        }
        return longest;
    }

    private void assertUndisturbed(long longestWait) {
        assertTrue(longestWait < 6 * DELTA, "an operation took " + longestWait / 1_000_000 + " ms");
    }

    private long timestampOf(int owner, int at) {
        return cluster.await(cluster.host(at).scan()).stamp(owner).timestamp();
    }

    private long savedBytes(int member) {
        return cluster.host(member).disk.synced().view().state(LIAR).bytes();
    }

    private static List<Change> batch(long bytes) {
        return IntStream.range(0, (int) (bytes / 1000))
                .mapToObj(i ->
                        new Change("big" + i, "2".repeat(1000).getBytes(StandardCharsets.UTF_8), Change.ANY_VERSION))
                .toList();
    }

    @Test
    void aLargeWriteStaysOutOfTheRoundsUntilAllHoldIt() {
        List<Packet> sent = cluster.eavesdrop();
        CompletableFuture<Written> large = cluster.host(0).write(batch(LARGE));
        cluster.pass(5 * DELTA);
        assertTrue(cluster.status(0).peers().get(0).heldBack().contains(HoldReason.STAGING));
        assertUndisturbed(longestWaitDuring(20, step -> {}));
        assertEquals(1, cluster.await(large).version());
        assertEquals("2".repeat(1000), cluster.read(2, "big3", 0));
        assertTrue(
                sent.stream().noneMatch(packet -> packet instanceof RoundMessage round && round.body().length > 1000));
    }

    @Test
    void roundsThatNeedTheStagedStateOfARestartedOwnerDoNotWaitLongForTheLiar() {
        liar.keepWishing(Ping.Wish.NOTHING, 4 * DELTA, member -> new Position(0, Position.IDLE));
        var unused = cluster.host(0).write(batch(VERY_LARGE));
        assertTrue(cluster.world.scheduler.runUntil(
                () -> cluster.host(0).disk.synced().view().stamp(0).timestamp() == 1, 40 * DELTA));
        cluster.host(0).crash();
        cluster.host(0).start();

        long took = cluster.time(() -> cluster.write(1, "x", "1"));
        assertTrue(took < 2 * BUDGETS.transferTime(VERY_LARGE), "a write took " + took / 1_000_000 + " ms");
    }

    @Test
    void aStateThatOneMemberAloneIsGivenSpreadsBesideTheRounds() {
        Stamped secret = liar.sign(1, VERY_LARGE);
        liar.serve(0);
        IntConsumer insist = step -> {
            liar.announce(secret, Stage.ADMITTED, 0);
            liar.name(secret, RoundMessage.COLLECT, 0);
        };
        long longest = 0;
        for (int step = 0; step < 3000 && timestampOf(LIAR, 2) == 0; step++) {
            longest = Math.max(longest, longestWaitDuring(1, insist));
        }
        assertEquals(1, timestampOf(LIAR, 2));
        assertUndisturbed(longest);
    }

    @Test
    void smallOffersCannotLeadOneMemberAwayFromTheOthers() {
        liar.serve(0);
        MemberState state = MemberState.EMPTY;
        for (int timestamp = 1; state.bytes() < VERY_LARGE; timestamp++) {
            state = state.with(ScriptedLiar.leaf("part" + timestamp, timestamp));
            liar.name(liar.sign(timestamp, state), RoundMessage.OFFER, 0);
            cluster.pass(DELTA / 2);
            long apart = savedBytes(0) - savedBytes(1);
            assertTrue(apart <= BUDGETS.roundFetch(), apart + " bytes apart");
        }
        assertTrue(savedBytes(1) > LARGE, "the liar's writes are still taken");
        liar.serve();
        assertUndisturbed(longestWaitDuring(5, step -> {}));
    }

    @Test
    void aStampInACorrectFloorIsHeardEvenWhereItsOwnerIsOverItsShare() {
        liar.serve(0, 1, 2);
        assertUndisturbed(longestWaitDuring(100, step -> {
            Stamped decoy = liar.sign(2L * step + 1, LARGE);
            liar.announce(decoy, Stage.HELD, 1 + step % 2);
            liar.name(liar.sign(2L * step + 2, 1), RoundMessage.COLLECT, 0);
        }));
        assertTrue(cluster.status(1).peers().get(LIAR).heldBack().contains(HoldReason.DATA));
        assertTrue(timestampOf(LIAR, 1) > 100);
    }

    @Test
    void aSecondLiarCannotVouchForALargeState() {
        cluster = new ScriptedCluster(7, Map.of(LIAR, Behaviour.SILENT, 6, Behaviour.SILENT));
        liar = new ScriptedLiar(cluster, LIAR);
        ScriptedLiar relay = new ScriptedLiar(cluster, 6);
        Stamped secret = relay.hold(liar.sign(1, VERY_LARGE));
        relay.serve(0);
        long longest = 0;
        for (int step = 0; step < 3000 && timestampOf(LIAR, 2) == 0; step++) {
            longest = Math.max(longest, longestWaitDuring(1, again -> {
                liar.announce(secret, Stage.ADMITTED, 0);
                relay.announce(secret, Stage.ADMITTED, 0);
            }));
        }
        assertEquals(1, timestampOf(LIAR, 2));
        assertUndisturbed(longest);
    }

    @Test
    void goingBackAndForthBetweenTwoStatesIsPaidForEachTime() {
        liar.serve(0, 1, 2);
        MemberState large = liar.sign(1, LARGE).state();
        long[] swaps = {0};
        long took = cluster.time(() -> assertUndisturbed(longestWaitDuring(300, step -> {
            swaps[0] = cluster.status(1).clock().get(LIAR);
            liar.announce(liar.sign(swaps[0] + 1, swaps[0] % 2 == 0 ? large : MemberState.EMPTY), Stage.READY, 0, 1, 2);
        })));
        assertTrue(swaps[0] > 3, swaps[0] + " swaps");
        // The share also grows with the epochs and with member 1's writes.
        assertTrue(BUDGETS.transferTime(swaps[0] / 2 * LARGE) < 4 * took, swaps[0] + " swaps");
    }

    @Test
    void aMemberThatComesBackWithAHigherButDistantStateIsJoinedByTheOthers() {
        liar.serve(0, 1, 2);
        Runnable heal = cluster.world.network.cut((from, to) -> from != LIAR && to != LIAR && (from == 0 || to == 0));
        Stamped planted = liar.sign(1000, 1);
        liar.name(planted, RoundMessage.OFFER, 0);
        cluster.pass(2 * Bounds.SILENCE);
        Stamped distant = liar.sign(1, VERY_LARGE);
        for (int step = 0; step < 200; step++) {
            liar.announce(distant, Stage.READY, 1, 2);
            cluster.pass(4 * DELTA);
        }
        assertTrue(cluster.status(1).totals().bytesFetched() > LARGE);
        liar.serve();
        heal.run();
        cluster.write(0, "x", "1");
        assertEquals(1000, timestampOf(LIAR, 1));
    }

    @Test
    void aSecondStateUnderTheFloorsTimestampIsCaughtAfterAnyNumberOfOtherStamps() {
        liar.serve(0, 1, 2);
        liar.name(liar.sign(5, 1), RoundMessage.COLLECT, 0);
        cluster.pass(Bounds.SILENCE);
        assertEquals(5, timestampOf(LIAR, 0));
        liar.serve();
        for (int filler = 0; filler < 3 * Bounds.RECENT_STATES; filler++) {
            liar.name(liar.sign(10 + filler, 1), RoundMessage.OFFER, 0);
            cluster.pass(DELTA / 5);
        }
        assertEquals(List.of(), cluster.status(0).equivocations());
        liar.name(liar.sign(5, 1000), RoundMessage.OFFER, 0);
        cluster.pass(DELTA);
        assertEquals(5, cluster.status(0).equivocations().get(0).first().timestamp());
    }

    @Test
    void aCatchUpIsFetchedFromFPlusOnePeersAtMost() {
        cluster = new ScriptedCluster(4);
        cluster.host(2).crash();
        long bytes = cluster.await(cluster.host(0).write(batch(VERY_LARGE)))
                .view()
                .state(0)
                .bytes();
        cluster.host(2).start();
        assertNotNull(cluster.read(2, "big3", 0));
        long fetched = cluster.status(2).totals().bytesFetched();
        assertTrue(fetched < 2 * bytes, fetched + " bytes for " + bytes);
    }

    @Test
    void aPeerThatNeverServesWhatItAnnouncesDoesNotHoldUpACatchUp() {
        cluster = new ScriptedCluster(7, Map.of(LIAR, Behaviour.SILENT));
        liar = new ScriptedLiar(cluster, LIAR);
        cluster.host(2).crash();
        Stamped missed =
                cluster.await(cluster.host(0).write(batch(LARGE))).view().get(0);
        cluster.host(0).crash();
        cluster.host(2).start();
        liar.announce(missed, Stage.ADMITTED, 2);
        assertTrue(cluster.time(() -> assertNotNull(cluster.read(2, "big3", 0))) < 2 * Scheduler.SECOND);
    }

    @Test
    void statesThatWereReplacedAreLetGo() {
        MemoryCheck memory = new MemoryCheck(cluster.world);
        for (int i = 0; i < 8; i++) {
            cluster.await(cluster.host(0).write(batch(VERY_LARGE)));
            memory.check(cluster.host(1));
        }
        assertTrue(memory.mostQuotas() < 2, memory.mostQuotas() + " quotas");
    }

    @Test
    void aLargeWriteGoesOnSoonAfterItsFetchesWereLostForLong() {
        CompletableFuture<Written> large = cluster.host(0).write(batch(LARGE));
        Runnable heal = cluster.world.network.cut((from, to) -> to == 0);
        cluster.pass(7 * Scheduler.SECOND);
        heal.run();
        assertTrue(
                cluster.world.scheduler.runUntil(
                        () -> cluster.host(1).disk.synced().view().state(0).bytes() > 0,
                        Bounds.SILENCE + 500 * Scheduler.MILLISECOND),
                large::toString);
    }
}
