package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.ScriptedCluster.DELTA;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.epoch.Written;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.ProposalDigest;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Bounds;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The stamps that are left out of Collect and Propose. */
class ShortFormsTest {
    private final ScriptedCluster scripted = new ScriptedCluster(4);

    @Test
    void calmEpochsCarryEachNewStampOnceToEachPeer() {
        writeAtAll("1");
        List<Packet> sent = scripted.eavesdrop();
        writeAtAll("2");

        assertEquals(12, count(sent, ProposalDigest.class));
        assertEquals(12, count(sent, RoundMessage.class));
        for (Packet packet : sent) {
            if (packet instanceof RoundMessage collect) {
                assertEquals(
                        1,
                        collect.vectors().get(0).stream()
                                .filter(stamp -> stamp.timestamp() > 0)
                                .count());
            }
        }
        assertEquals("2", scripted.read(0, "x", 3));
    }

    @Test
    void aDigestThatCannotBeReadIsSentInFullAtOnce() {
        writeAtAll("1");
        List<Packet> sent = scripted.eavesdrop();
        // Member 1 then takes member 3 for one that has passed the Collect, and proposes without its stamp.
        Runnable heal = scripted.world.network.cut((from, to) -> from == 3
                && to == 1
                && sent.get(sent.size() - 1) instanceof RoundMessage round
                && round.position().round() == RoundMessage.COLLECT);
        long took = scripted.time(() -> startAtAll("2").forEach(scripted::await));
        heal.run();

        assertTrue(count(sent, ProposalDigest.class) > 0);
        assertTrue(sent.stream().anyMatch(packet -> packet instanceof Ping ping && ping.wish() == Ping.Wish.REPEAT));
        assertTrue(took < DELTA, "no one waits for a timer: " + took);
        scripted.pass(DELTA);
        assertEquals(1, scripted.status(0).totals().fullEpochs());

        sent.clear();
        writeAtAll("3");
        assertEquals(0, count(sent, ProposalDigest.class), "a liar could make every digest cost a round trip");
        for (int i = 0; i < Bounds.EQUAL_PERIOD; i++) {
            writeAtAll("4");
        }
        sent.clear();
        writeAtAll("5");
        assertEquals(12, count(sent, ProposalDigest.class));
    }

    @Test
    void theBytesOfAnEpochGrowWithTheNumberOfItsFrames() {
        EpochCost few = EpochCost.measure(4, Algorithm.LOG_F, false);
        EpochCost many = EpochCost.measure(16, Algorithm.LOG_F, false);

        assertTrue(
                (double) many.bytes() / (double) many.frames() < 1.1 * (double) few.bytes() / (double) few.frames(),
                few + " " + many);
    }

    private List<CompletableFuture<Written>> startAtAll(String value) {
        scripted.world.hosts.forEach(host -> host.disk.syncsWithin(Scheduler.MICROSECOND));
        return IntStream.range(0, 4)
                .mapToObj(member -> scripted.startWrite(member, "x", value))
                .toList();
    }

    /** For a while after this, writes start an epoch rather than offers. */
    private void writeAtAll(String value) {
        startAtAll(value).forEach(scripted::await);
        scripted.pass(DELTA);
    }

    private static long count(List<Packet> sent, Class<? extends Packet> kind) {
        return sent.stream().filter(kind::isInstance).count();
    }
}
