package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.MILLISECOND;
import static io.stillframe.internal.simulation.Scheduler.SECOND;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.internal.rogue.FrameDecoder;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import java.util.List;
import java.util.Map;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Epochs that change nothing are not saved. So a restart of most members leaves too few ahead for the rest to follow. */
class LostEpochsTest {
    private ScriptedCluster scripted;
    private List<ScriptedLiar> liars;
    private int correct;

    @ParameterizedTest
    @ValueSource(ints = {4, 7})
    void liarsThatPullEachMemberInTurnCannotKeepThemApart(int n) {
        start(n);
        for (int i = 0; i < 20; i++) {
            scripted.read(0, "x", 0);
            scripted.pass(300 * MILLISECOND);
        }
        restartAllButTheFirst();
        pullInTurn(0);
        assertServes();
    }

    @ParameterizedTest
    @ValueSource(ints = {4, 7})
    void aLiarsLeapsAreRareAndAreNotLost(int n) {
        start(n);
        for (int i = 0; i < 120; i++) {
            IntStream.range(0, correct).forEach(member -> say(member, 1L << 61, Ping.Wish.LEAP));
            scripted.pass(100 * MILLISECOND);
        }
        long leaps = scripted.status(0).epoch() / Bounds.LEAP;
        assertTrue(leaps >= 3 && leaps <= 12 * SECOND / Bounds.SILENCE, leaps + " leaps");
        scripted.pass(2 * Bounds.SILENCE);
        leaps = scripted.status(1).epoch() / Bounds.LEAP;
        restartAllButTheFirst();
        assertEquals(leaps, scripted.status(1).epoch() / Bounds.LEAP);
        assertServes();
    }

    @ParameterizedTest
    @ValueSource(ints = {4, 7})
    void liarsThatPullALittleAtATimeCannotPutOffTheLeap(int n) {
        start(n);
        loseEpochs();
        creep(() -> new Position(scripted.status(1).epoch() + 2, Position.IDLE));
        assertServes();
    }

    @ParameterizedTest
    @ValueSource(ints = {4, 7})
    void liarsThatEndOneRoundAtATimeCannotPutOffTheLeap(int n) {
        start(n);
        int up = correct - liars.size();
        IntStream.range(up, correct).forEach(member -> scripted.host(member).crash());
        while (scripted.status(0).epoch() < Bounds.LEAP) {
            IntStream.range(0, up).forEach(member -> say(member, 1L << 61, Ping.Wish.LEAP));
            scripted.pass(100 * MILLISECOND);
        }
        while (scripted.status(0).epoch() < Bounds.LEAP + 10) {
            Ping passed = new Ping(new Position(scripted.status(0).epoch() + 1, 1), Ping.Wish.NOTHING);
            IntStream.range(0, up).forEach(member -> liars.forEach(liar -> liar.send(member, passed)));
            scripted.pass(10 * MILLISECOND);
        }
        // Those that were down follow the others over the million, which counts as a leap.
        restartAllButTheFirst();
        Position[] last = {new Position(0, Position.IDLE)};
        scripted.world.network.tap((from, to, frame) -> {
            if (from == 1 && FrameDecoder.read(frame, n) instanceof Ping ping) {
                last[0] = ping.position();
            }
        });
        creep(() -> new Position(last[0].epoch(), last[0].round() + 1));
        assertServes();
    }

    /** The liars start epochs that change nothing. */
    private void loseEpochs() {
        for (long last = scripted.status(0).epoch() + 100; scripted.status(0).epoch() < last; ) {
            Position started = new Position(scripted.status(0).epoch(), RoundMessage.COLLECT);
            liars.forEach(liar -> liar.send(0, new Ping(started, Ping.Wish.NOTHING)));
            scripted.pass(10 * MILLISECOND);
        }
        restartAllButTheFirst();
    }

    /** Moves the restarted members on, just before they would see that they are stuck. */
    private void creep(Supplier<Position> next) {
        scripted.world.scheduler.schedule(1200 * MILLISECOND, () -> {
            Ping ping = new Ping(next.get(), Ping.Wish.NOTHING);
            IntStream.range(1, correct).forEach(member -> liars.forEach(liar -> liar.send(member, ping)));
            creep(next);
        });
    }

    private void start(int n) {
        correct = n - (n - 1) / 3;
        Map<Integer, Behaviour> rogues =
                IntStream.range(correct, n).boxed().collect(Collectors.toMap(liar -> liar, liar -> Behaviour.SILENT));
        scripted = new ScriptedCluster(n, rogues);
        liars = IntStream.range(correct, n)
                .mapToObj(liar -> new ScriptedLiar(scripted, liar))
                .toList();
    }

    private void restartAllButTheFirst() {
        IntStream.range(1, correct).forEach(member -> scripted.host(member).crash());
        IntStream.range(1, correct).forEach(member -> scripted.host(member).start());
    }

    /** Tells one member that the liars are far ahead, and the others that they are far behind. */
    private void pullInTurn(int turn) {
        IntStream.range(0, correct)
                .forEach(member -> say(member, member == turn / 14 % correct ? 1L << 40 : 0, Ping.Wish.NOTHING));
        scripted.world.scheduler.schedule(100 * MILLISECOND, () -> pullInTurn(turn + 1));
    }

    private void say(int member, long epoch, Ping.Wish wish) {
        liars.forEach(liar -> liar.send(member, new Ping(new Position(epoch, Position.IDLE), wish)));
    }

    private void assertServes() {
        for (int i = 0; i < 30; i++) {
            int member = i % correct;
            long took = scripted.time(() -> scripted.write(member, "x", "1"));
            assertTrue(took < (i < correct ? 3 * SECOND : 250 * MILLISECOND), "write " + i + " took " + took + " ns");
            scripted.pass(300 * MILLISECOND);
        }
    }
}
