package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.MILLISECOND;
import static io.stillframe.internal.simulation.Scheduler.SECOND;
import static io.stillframe.internal.simulation.ScriptedCluster.DELTA;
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

/** Liars let member 0 leave each landing by the fast path, so its rest is short, and keep the others in it for long. */
class ShortRestTest {
    private ScriptedCluster scripted;
    private final List<ScriptedLiar> liars = new ArrayList<>();
    private Position[] seen;
    private long slack;

    @ParameterizedTest
    @CsvSource({"4, 1", "7, 1", "7, 20"})
    void aThirdOfTheThroughputRemains(int n, int millis) {
        slack = (millis - 1) * MILLISECOND;

        int correct = n - (n - 1) / 3;
        Map<Integer, Behaviour> rogues = new HashMap<>();
        IntStream.range(correct, n).forEach(m -> rogues.put(m, Behaviour.SILENT));
        scripted = new ScriptedCluster(n, rogues);
        IntStream.range(correct, n).forEach(m -> liars.add(new ScriptedLiar(scripted, m)));
        if (millis > 1) {
            scripted.world.network.impair((from, to, usual, arrive) ->
                    arrive.accept((from < correct && to < correct ? millis : 1) * MILLISECOND));
        }
        seen = new Position[correct];
        Arrays.fill(seen, new Position(0, Position.IDLE));
        IntStream.range(0, correct).forEach(scripted::keepWriting);
        scripted.pass(SECOND / 2);
        int silent = 16 * scripted.writesIn(SECOND / 2);
        liars.get(0).listen(0, this::hear);
        liars.forEach(liar ->
                liar.keepWishing(Ping.Wish.LEAP, 50 * MILLISECOND, m -> new Position(seen[m].epoch(), 0)));
        scripted.pass(SECOND);
        int beside = scripted.writesIn(8 * SECOND);
        assertTrue(scripted.status(0).epoch() >= 2 * Bounds.LEAP);
        assertTrue(3 * beside >= silent, beside + " writes, against " + silent + " beside a silent member");
    }

    private void hear(int member, Packet packet) {
        Position at = FrameDecoder.roundOf(packet);
        if (at == null || at.round() == RoundMessage.OFFER || !at.isPast(seen[member])) {
            return;
        }
        seen[member] = at;
        if (at.epoch() == 0 || at.epoch() % Bounds.LEAP != 0) {
            return;
        }
        boolean quick = member == 0 || at.round() == RoundMessage.COLLECT;
        Packet reply = liars.get(0).reply(at, !quick);
        scripted.world.scheduler.schedule(quick ? 0 : DELTA * 58 / 10 + slack, () -> {
            if (seen[member].equals(at)) {
                liars.forEach(liar -> liar.send(member, reply));
            }
        });
    }
}
