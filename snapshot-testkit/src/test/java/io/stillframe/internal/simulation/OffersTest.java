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
    private final ScriptedCluster scripted = new ScriptedCluster(4);

    @BeforeEach
    void runAnEpoch() {
        scripted.write(0, "x", "1");
        scripted.pass(DELTA);
    }

    @Test
    void aLoneWriterNeedsOneRoundTrip() {
        long epoch = scripted.status(0).epoch();
        List<Packet> sent = scripted.eavesdrop();

        assertEquals(2, scripted.write(0, "x", "2").version());
        scripted.pass(DELTA);

        assertEquals(3, sent.stream().filter(RoundMessage.class::isInstance).count());
        assertEquals(3, sent.stream().filter(OfferReply.class::isInstance).count());
        assertEquals(epoch, scripted.status(0).epoch());
        assertEquals("2", scripted.read(3, "x", 0));
    }

    @Test
    void theIdleMembersCatchUpByThemselves() {
        scripted.write(0, "x", "2");
        scripted.pass(2 * SECOND);

        assertEquals(List.of(2L, 0L, 0L, 0L), scripted.status(3).clock());
    }

    @Test
    void rivalOffersGiveWayToAnEpoch() {
        long epoch = scripted.status(0).epoch();
        scripted.world.hosts.forEach(host -> host.disk.syncsWithin(Scheduler.MICROSECOND));
        CompletableFuture<Written> first = scripted.startWrite(0, "x", "2");
        CompletableFuture<Written> second = scripted.startWrite(1, "x", "3");

        assertTrue(scripted.time(() -> List.of(first, second).forEach(scripted::await)) < DELTA);
        assertTrue(View.LATTICE.comparable(first.join().view(), second.join().view()));
        scripted.pass(DELTA);
        assertTrue(scripted.status(0).epoch() > epoch);
    }

    @Test
    void aMemberThatMissedAnOfferDoesNotScanThePast() {
        Runnable heal = scripted.world.network.cut((from, to) -> to == 3);
        scripted.write(0, "x", "2");
        heal.run();

        assertEquals("2", scripted.read(3, "x", 0));
    }

    @Test
    void writersThatReturnTogetherShareOneStamp() {
        for (int i = 0; i < 4; i++) {
            List.of(scripted.startWrite(0, "a", "1"), scripted.startWrite(0, "b", "1"))
                    .forEach(scripted::await);
        }
        long syncs = scripted.status(0).totals().syncs();

        CompletableFuture<Written> early = scripted.startWrite(0, "a", "2");
        scripted.pass(Bounds.GATHER_PAUSE / 2);
        List.of(early, scripted.startWrite(0, "b", "2")).forEach(scripted::await);

        assertEquals(syncs + 1, scripted.status(0).totals().syncs());
    }
}
