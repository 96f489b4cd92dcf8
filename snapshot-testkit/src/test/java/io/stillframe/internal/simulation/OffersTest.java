package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.SECOND;
import static io.stillframe.internal.simulation.ScriptedCluster.DELTA;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.epoch.Written;
import io.stillframe.internal.packets.OfferReply;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.state.View;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The shortcut between epochs, in simulated time. */
class OffersTest {
    private final ScriptedCluster stage = new ScriptedCluster(4);

    @BeforeEach
    void runAnEpoch() {
        stage.write(0, "x", "1");
        stage.pass(DELTA);
    }

    @Test
    void aLoneWriterNeedsOneRoundTrip() {
        long epoch = stage.status(0).epoch();
        List<Packet> sent = stage.eavesdrop();

        assertEquals(2, stage.write(0, "x", "2").version());
        stage.pass(DELTA);

        assertEquals(3, sent.stream().filter(RoundMessage.class::isInstance).count());
        assertEquals(3, sent.stream().filter(OfferReply.class::isInstance).count());
        assertEquals(epoch, stage.status(0).epoch());
        assertEquals("2", stage.read(3, "x", 0));
    }

    @Test
    void theIdleMembersCatchUpByThemselves() {
        stage.write(0, "x", "2");
        stage.pass(2 * SECOND);

        assertEquals(List.of(2L, 0L, 0L, 0L), stage.status(3).clock());
    }

    @Test
    void rivalOffersGiveWayToAnEpoch() {
        long epoch = stage.status(0).epoch();
        stage.world.hosts.forEach(host -> host.disk.syncsWithin(Scheduler.MICROSECOND));
        CompletableFuture<Written> first = stage.startWrite(0, "x", "2");
        CompletableFuture<Written> second = stage.startWrite(1, "x", "3");

        assertTrue(stage.time(() -> List.of(first, second).forEach(stage::await)) < DELTA);
        assertTrue(View.LATTICE.comparable(first.join().view(), second.join().view()));
        stage.pass(DELTA);
        assertTrue(stage.status(0).epoch() > epoch);
    }

    @Test
    void aMemberThatMissedAnOfferDoesNotScanThePast() {
        Runnable heal = stage.world.network.cut((from, to) -> to == 3);
        stage.write(0, "x", "2");
        heal.run();

        assertEquals("2", stage.read(3, "x", 0));
    }

    @Test
    void writersThatReturnTogetherShareOneStamp() {
        List.of(stage.startWrite(0, "a", "1"), stage.startWrite(0, "b", "1")).forEach(stage::await);
        long syncs = stage.status(0).totals().syncs();

        CompletableFuture<Written> early = stage.startWrite(0, "a", "2");
        stage.pass(Bounds.GATHER_PAUSE / 2);
        List.of(early, stage.startWrite(0, "b", "2")).forEach(stage::await);

        assertEquals(syncs + 1, stage.status(0).totals().syncs());
    }
}
