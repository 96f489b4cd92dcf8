package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.MILLISECOND;
import static io.stillframe.internal.simulation.Scheduler.SECOND;
import static io.stillframe.internal.simulation.ScriptedCluster.DELTA;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.epoch.Status;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.internal.rogue.FrameDecoder;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/**
 * One liar of four endorses for two members, and tries to keep the third out of the patient epochs too. It holds that one
 * in Collect, and then gives it a new state, which the others must fetch before they can hear its proposal. Between patient
 * epochs it makes the victim's δ grow while the others' stays, so that the hold can be longer.
 */
class HeldVictimTest {
    private static final int VICTIM = 2;
    private static final int LIAR = 3;

    private final ScriptedCluster scripted = new ScriptedCluster(4, Map.of(LIAR, Behaviour.SILENT));
    private final ScriptedLiar liar = new ScriptedLiar(scripted, LIAR);
    private final Position[] seen = new Position[LIAR];
    private final long[] nonces = new long[LIAR];
    private long far;
    private long timestamp;
    private long epoch = -1;
    private long released = -1;
    private Stamped forTheOthers;
    private boolean shortHold;

    @ParameterizedTest
    @CsvSource({"1, 5, false, false", "1, 20, true, false", "1, 20, true, true"})
    void theVictimIsServedAfterEachLeap(int near, int distant, boolean othersBusy, boolean brief) {
        shortHold = brief;
        far = distant * MILLISECOND;
        scripted.world.network.impair((from, to, usual, arrive) -> arrive.accept(
                from == LIAR || to == LIAR
                        ? MILLISECOND / 2
                        : from == VICTIM || to == VICTIM ? far : near * MILLISECOND));
        Arrays.fill(seen, new Position(0, Position.IDLE));
        liar.serve(0, 1, VICTIM);
        liar.listen(MILLISECOND / 2, this::hear);
        liar.keepWishing(Ping.Wish.NOTHING, 400 * MILLISECOND, member -> new Position(seen[member].epoch(), 0));
        if (othersBusy) {
            scripted.keepWriting(0);
            scripted.keepWriting(1);
        }
        scripted.pass(2 * SECOND);
        for (long end = scripted.world.scheduler.now() + 10 * SECOND; scripted.world.scheduler.now() < end; ) {
            long took = scripted.time(() -> scripted.write(VICTIM, "x", "1"));
            assertTrue(took < 2500 * MILLISECOND, "a write took " + took / MILLISECOND + " ms");
        }
        assertTrue(scripted.status(0).epoch() > 2 * Bounds.LEAP, "the victim never starved");
    }

    private void hear(int from, Packet packet) {
        Position at = FrameDecoder.roundOf(packet);
        if (at != null
                && at.round() == RoundMessage.COLLECT
                && scripted.status(from).peers().get(LIAR).health() != Status.Health.UP) {
            liar.send(from, new Ping(new Position(at.epoch(), Position.IDLE), Ping.Wish.WAIT));
        }
        if (at != null && at.round() == RoundMessage.OFFER) {
            liar.send(from, new Ping(new Position(at.epoch(), RoundMessage.COLLECT), Ping.Wish.NOTHING));
            return;
        }
        if (!(packet instanceof RoundMessage round) || !at.isPast(seen[from])) {
            return;
        }
        seen[from] = at;
        if (from == VICTIM) {
            answerVictim(at);
        } else if (at.round() == RoundMessage.COLLECT) {
            nonces[from] = round.nonce();
            answerCollect(from, at);
        } else if (at.round() == RoundMessage.PROPOSE || at.round() >= RoundMessage.vote(scripted.world.cluster)) {
            endorse(from, at, round);
        } else {
            pass(from, at);
        }
    }

    private void answerVictim(Position at) {
        if (at.round() != RoundMessage.COLLECT) {
            // Slowing it in every round gets even a near member put on probation.
            long delay = victimAwaited() && victimDelta() < 4 * DELTA && far < DELTA / 2 ? victimDelta() * 9 / 10 : 0;
            scripted.world.scheduler.schedule(delay, () -> pass(VICTIM, at));
        } else if (victimAwaited() && at.epoch() < epoch) {
            pass(VICTIM, at);
        } else if (!victimAwaited() && !pumping()) {
            collect(VICTIM, at.epoch(), fresh());
        }
    }

    private void answerCollect(int from, Position at) {
        if (at.epoch() > epoch) {
            epoch = at.epoch();
            forTheOthers = fresh();
            if (!victimAwaited()) {
                // The victim always has a later stamp than the one that the others endorse.
                collect(VICTIM, pumping() ? Math.max(0, seen[VICTIM].epoch() - 1) : epoch, fresh());
            } else if (shortHold) {
                // In an old Collect, so that the victim has nothing to fetch from the others but still waits.
                collect(VICTIM, Math.max(0, epoch - 5), forTheOthers);
            }
        }
        Stamped stamped = forTheOthers;
        // While the victim runs out of time, the others must not get so far ahead that it abandons its epoch.
        long delay = pumping() && liarAwaited() && seen[VICTIM].epoch() < at.epoch()
                ? victimDelta() + 2 * far + 5 * MILLISECOND
                : 0;
        scripted.world.scheduler.schedule(delay, () -> collect(from, at.epoch(), stamped));
    }

    private void endorse(int from, Position at, RoundMessage round) {
        liar.send(from, new RoundMessage(at, nonces[from], round.vectors(), new byte[0]));
        if (at.round() == RoundMessage.PROPOSE && !at.isPast(seen[1 - from]) && victimAwaited() && released < epoch) {
            released = epoch;
            scripted.world.scheduler.schedule(
                    far + hold(at) - 5 * MILLISECOND, () -> collect(VICTIM, at.epoch(), toFetch()));
        }
    }

    /** Whether the liar is letting the victim's rounds run out of time, which doubles the victim's δ alone. */
    private boolean pumping() {
        return !victimAwaited() && victimDelta() < 5 * DELTA;
    }

    /** A short hold does not rely on the victim's grown δ in a patient epoch, only on the fetch. */
    private long hold(Position at) {
        boolean brief = shortHold && at.epoch() % Bounds.LEAP == 0;
        return brief ? DELTA : Math.min(victimDelta(), 4 * DELTA);
    }

    private long victimDelta() {
        return scripted.status(VICTIM).delta().toNanos();
    }

    private boolean liarAwaited() {
        return scripted.status(VICTIM).peers().get(LIAR).health() == Status.Health.UP;
    }

    /** The liar looks up δ and who is waited for, instead of working them out from the requests and the times that it sees. */
    private boolean victimAwaited() {
        return awaits(0) || awaits(1) || Math.max(epoch, seen[VICTIM].epoch()) % Bounds.LEAP == 0;
    }

    private boolean awaits(int member) {
        return scripted.status(member).peers().get(VICTIM).health() == Status.Health.UP;
    }

    /** A new stamp that needs no fetch. */
    private Stamped fresh() {
        return liar.sign(++timestamp, MemberState.EMPTY);
    }

    private Stamped toFetch() {
        timestamp++;
        return liar.sign(timestamp, MemberState.EMPTY.with(ScriptedLiar.leaf("a", timestamp)));
    }

    private void pass(int member, Position at) {
        liar.send(member, liar.reply(at, false));
    }

    private void collect(int member, long number, Stamped stamped) {
        List<Stamp> vector = new ArrayList<>(View.initial(4).stamps());
        vector.set(LIAR, stamped.stamp());
        liar.send(
                member, new RoundMessage(new Position(number, RoundMessage.COLLECT), 1, List.of(vector), new byte[0]));
    }
}
