package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.MILLISECOND;
import static io.stillframe.internal.simulation.Scheduler.SECOND;
import static io.stillframe.internal.simulation.ScriptedCluster.DELTA;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.ProposalDigest;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.internal.rogue.FrameDecoder;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.state.View;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** A liar that keeps asking to be waited for, then forces the full agreement and uses nearly all of each round's time. */
class ExcusedLiarTest {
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
        scripted.world.network.tap((from, to, frame) -> {
            if (to == LIAR) {
                hear(from, FrameDecoder.read(frame, 4));
            }
        });
        askToBeAwaited();
        int beside = scripted.writesIn(10 * SECOND);

        assertTrue(scripted.status(0).peers().get(LIAR).timesLate() > 3);
        assertTrue(3 * beside >= silent, beside + " writes, against " + silent + " beside a silent member");
    }

    private void askToBeAwaited() {
        for (int member = 0; member < LIAR; member++) {
            liar.send(member, new Ping(new Position(seen[member].epoch(), Position.IDLE), Ping.Wish.WAIT));
        }
        scripted.world.scheduler.schedule(50 * MILLISECOND, this::askToBeAwaited);
    }

    private void hear(int member, Packet packet) {
        Position at = packet instanceof RoundMessage round
                ? round.position()
                : packet instanceof ProposalDigest digest ? digest.position() : null;
        if (at == null || !at.isPast(seen[member])) {
            return;
        }
        seen[member] = at;
        Packet reply = at.round() == RoundMessage.PROPOSE
                ? new RoundMessage(at, 1, List.of(View.initial(4).stamps()), new byte[0])
                : new Ping(new Position(at.epoch(), at.round() + 1), Ping.Wish.NOTHING);
        scripted.world.scheduler.schedule(DELTA * 27 / 10, () -> {
            if (seen[member].equals(at)) {
                liar.send(member, reply);
            }
        });
    }
}
