package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.MILLISECOND;
import static io.stillframe.internal.simulation.Scheduler.SECOND;
import static io.stillframe.internal.simulation.ScriptedCluster.DELTA;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.internal.rogue.FrameDecoder;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A liar that keeps asking to be waited for and for patient epochs, then forces the full agreement and uses nearly all of each round's time. */
class SlowLiarTest {
    private static final int LIAR = 3;

    private final ScriptedCluster scripted = new ScriptedCluster(4, Map.of(LIAR, Behaviour.SILENT));
    private final ScriptedLiar liar = new ScriptedLiar(scripted, LIAR);
    private final Position[] seen = new Position[LIAR];

    @Test
    void aThirdOfTheThroughputRemains() {
        IntStream.range(0, LIAR).forEach(scripted::keepWriting);
        scripted.pass(SECOND);
        int silent = 10 * scripted.writesIn(SECOND);

        Arrays.fill(seen, new Position(0, Position.IDLE));
        liar.listen(0, this::hear);
        for (Ping.Wish wish : List.of(Ping.Wish.WAIT, Ping.Wish.LEAP)) {
            liar.keepWishing(wish, 50 * MILLISECOND, member -> new Position(seen[member].epoch(), Position.IDLE));
        }
        int beside = scripted.writesIn(10 * SECOND);

        assertTrue(scripted.status(0).epoch() > 2 * Bounds.LEAP);
        assertTrue(scripted.status(0).peers().get(LIAR).timesLate() > 3);
        assertTrue(3 * beside >= silent, beside + " writes, against " + silent + " beside a silent member");
    }

    private void hear(int member, Packet packet) {
        Position at = FrameDecoder.roundOf(packet);
        if (at == null || !at.isPast(seen[member])) {
            return;
        }
        seen[member] = at;
        Packet reply = liar.reply(at, true);
        scripted.world.scheduler.schedule(DELTA * (at.epoch() % Bounds.LEAP == 0 ? 57 : 27) / 10, () -> {
            if (seen[member].equals(at)) {
                liar.send(member, reply);
            }
        });
    }
}
