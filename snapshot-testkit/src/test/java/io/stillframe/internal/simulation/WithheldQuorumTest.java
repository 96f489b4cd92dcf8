package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.MILLISECOND;
import static io.stillframe.internal.simulation.Scheduler.SECOND;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.packets.*;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.internal.rogue.FrameDecoder;
import io.stillframe.internal.rounds.*;
import io.stillframe.internal.state.*;
import java.util.*;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** A liar that holds another member in each round, and withholds the quorum from the rest, so that they credit it for the wait. */
class WithheldQuorumTest {
    private static final int LIAR = 3;

    private final ScriptedCluster scripted = new ScriptedCluster(4, Map.of(LIAR, Behaviour.SILENT));
    private final ScriptedLiar liar = new ScriptedLiar(scripted, LIAR);
    private final Position[] seen = new Position[LIAR];
    private Position released = new Position(0, Position.IDLE);
    private int turn;

    @ParameterizedTest
    @CsvSource({"0, true", "5, false", "10, false", "10, true"})
    void aThirdOfTheThroughputRemains(int holdMillis, boolean dissent) {
        IntStream.range(0, LIAR).forEach(scripted::keepWriting);
        scripted.pass(SECOND);
        int silent = 5 * scripted.writesIn(SECOND);
        Arrays.fill(seen, released);
        liar.listen(0, (from, packet) -> hear(from, packet, holdMillis * MILLISECOND, dissent));
        liar.keepWishing(
                Ping.Wish.WAIT,
                600 * MILLISECOND,
                member -> new Position(scripted.status(member).epoch(), 0));
        scripted.pass(SECOND);

        int beside = scripted.writesIn(5 * SECOND);
        assertTrue(3 * beside >= silent, beside + " writes, against " + silent + " beside a silent member");
    }

    private void hear(int from, Packet packet, long hold, boolean dissent) {
        Position at = FrameDecoder.roundOf(packet);
        if (at == null || at.round() == RoundMessage.OFFER || !at.isPast(seen[from])) {
            return;
        }
        seen[from] = at;
        Position slowest =
                Arrays.stream(seen).reduce((a, b) -> a.isPast(b) ? b : a).orElseThrow();
        if (!slowest.isPast(released)) {
            return;
        }
        released = slowest;
        int victim = turn++ % LIAR;
        Packet reply = liar.reply(slowest, dissent);
        IntStream.range(0, LIAR)
                .forEach(member ->
                        scripted.world.scheduler.schedule(member == victim ? hold : 0, () -> liar.send(member, reply)));
    }
}
