package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.MILLISECOND;
import static io.stillframe.internal.simulation.Scheduler.SECOND;
import static io.stillframe.internal.simulation.ScriptedCluster.DELTA;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.internal.rogue.FrameDecoder;
import io.stillframe.internal.rounds.Position;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;

/** A liar that is late to one member at a time, so that the others put that member on probation in its place. */
class RotatingDelayTest {
    private static final int LIAR = 3;

    private static final long ASK_EVERY = 2 * SECOND;

    /** Sends only pings, and knows only the frames that are sent to it, a millisecond later. */
    private static final class Liar {
        private final ScriptedCluster scripted;
        private final ScriptedLiar voice;
        private final long delay;
        private final Position[] seen = new Position[LIAR];
        private final Position[] told = new Position[LIAR];
        private @Nullable Position holding;
        private int victim;

        Liar(ScriptedCluster scripted, long delay) {
            this.scripted = scripted;
            this.delay = delay;
            voice = new ScriptedLiar(scripted, LIAR);
            Arrays.fill(told, new Position(0, Position.IDLE));
            Arrays.fill(seen, new Position(0, Position.IDLE));
            voice.listen(MILLISECOND / 2, this::hear);
            voice.keepWishing(Ping.Wish.WAIT, ASK_EVERY, member -> told[member]);
        }

        private void hear(int from, Packet packet) {
            Position at = FrameDecoder.roundOf(packet);
            if (at != null && at.round() == RoundMessage.OFFER) {
                tell(from, new Position(at.epoch(), RoundMessage.COLLECT));
            }
            if (at == null || at.round() == RoundMessage.OFFER || !at.isPast(seen[from])) {
                return;
            }
            if (from == victim && holding != null && !told[from].isPast(holding)) {
                // The victim went on without the liar, and so has it on probation.
                victim = (victim + 1) % LIAR;
                holding = null;
            }
            seen[from] = at;
            Position next = new Position(at.epoch(), at.round() + 1);
            if (from != victim) {
                // A member that has just passed a round counts as heard in it.
                tell(from, new Position(at.epoch(), at.round() + 2));
            } else if (!told[from].isPast(at)) {
                holding = at;
                scripted.world.scheduler.schedule(delay, () -> tell(from, next));
            }
        }

        private void tell(int member, Position position) {
            if (position.isPast(told[member])) {
                told[member] = position;
                voice.send(member, new Ping(position, Ping.Wish.NOTHING));
            }
        }
    }

    @Test
    void aThirdOfTheThroughputRemains() {
        ScriptedCluster silent = busyCluster();
        ScriptedCluster attacked = busyCluster();
        var unused = new Liar(attacked, DELTA * 88 / 100);
        silent.pass(SECOND);
        attacked.pass(2 * SECOND);

        int expected = 4 * silent.writesIn(SECOND);
        int beside = attacked.writesIn(4 * SECOND);
        assertTrue(3 * beside >= expected, beside + " writes, against " + expected + " beside a silent member");
    }

    private static ScriptedCluster busyCluster() {
        ScriptedCluster scripted = new ScriptedCluster(4, Map.of(LIAR, Behaviour.SILENT));
        IntStream.range(0, LIAR).forEach(scripted::keepWriting);
        return scripted;
    }
}
