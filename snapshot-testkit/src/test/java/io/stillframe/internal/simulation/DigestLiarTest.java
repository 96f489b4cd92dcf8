package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.MILLISECOND;
import static io.stillframe.internal.simulation.Scheduler.SECOND;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.packets.ProposalDigest;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.internal.rogue.FrameDecoder;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.safety.Signatures;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.View;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Liars that use digests, the busy flag and offers. */
class DigestLiarTest {
    private static final int LIAR = 3;

    enum Lie {
        UNREADABLE,
        EARLY,
        ECHO,
        CALM_THEN_SPLIT,
        STALE_OFFERS,
        RISING_OFFERS
    }

    private ScriptedCluster scripted;
    private ScriptedLiar liar;
    private long timestamp;
    private long splitAt;

    @ParameterizedTest
    @EnumSource
    void aThirdRemainsAndNoOneIsAccused(Lie lie) {
        for (int writers : new int[] {1, 3}) {
            start();
            int silent = writes(writers);
            start();
            begin(lie);
            int beside = writes(writers);

            scripted.world.correct().forEach(scripted.world.invariants::accusesNoCorrectMember);
            assertTrue(3 * beside >= silent, beside + " against " + silent);
        }
    }

    private void start() {
        scripted = new ScriptedCluster(4, Map.of(LIAR, Behaviour.SILENT));
        liar = new ScriptedLiar(scripted, LIAR);
        splitAt = 0;
    }

    private void begin(Lie lie) {
        scripted.world.network.tap((from, to, frame) -> {
            if (to == LIAR) {
                Packet packet = FrameDecoder.read(frame, 4);
                scripted.world.scheduler.schedule(MILLISECOND / 2, () -> hear(lie, from, packet));
            }
        });
        tick(lie, 0);
    }

    private void tick(Lie lie, int count) {
        for (int member = 0; member < LIAR; member++) {
            Position idle = new Position(scripted.status(member).epoch(), Position.IDLE);
            if (count % 20 == 0) {
                liar.send(member, new Ping(idle, Ping.Wish.WAIT));
            }
            if (lie == Lie.STALE_OFFERS) {
                liar.send(
                        member,
                        new RoundMessage(idle, 1, List.of(View.initial(4).stamps()), new byte[0], true));
            } else if (lie == Lie.RISING_OFFERS) {
                liar.name(liar.sign(++timestamp, MemberState.EMPTY), RoundMessage.OFFER, member);
            }
        }
        scripted.world.scheduler.schedule(5 * MILLISECOND, () -> tick(lie, count + 1));
    }

    private void hear(Lie lie, int from, Packet packet) {
        if (packet instanceof ProposalDigest digest && lie != Lie.UNREADABLE) {
            liar.send(from, digest);
        }
        if (!(packet instanceof RoundMessage round)) {
            return;
        }
        long epoch = round.position().epoch();
        if (round.position().round() == RoundMessage.COLLECT) {
            List<Stamp> vector = new ArrayList<>(View.initial(4).stamps());
            long now = scripted.world.scheduler.now();
            if (lie == Lie.CALM_THEN_SPLIT && round.wantsDigest() && now - splitAt > 20 * MILLISECOND) {
                splitAt = now;
                vector.set(LIAR, liar.sign(++timestamp, MemberState.EMPTY).stamp());
            }
            liar.send(from, new RoundMessage(round.position(), 1, List.of(vector), new byte[0]).withFlags(true, true));
            if (lie == Lie.UNREADABLE || lie == Lie.EARLY) {
                liar.send(
                        from,
                        new ProposalDigest(lie == Lie.EARLY ? epoch + 1 : epoch, 1, Hash.ZERO, true, Signatures.NONE));
            }
        } else if (round.position().round() == RoundMessage.PROPOSE && lie != Lie.UNREADABLE) {
            liar.send(
                    from,
                    new ProposalDigest(
                            epoch,
                            round.nonce(),
                            ProposalDigest.of(round.vectors().get(0)),
                            true,
                            Signatures.NONE));
        } else if (round.position().round() > RoundMessage.PROPOSE) {
            liar.send(from, new Ping(new Position(epoch + 1, Position.IDLE), Ping.Wish.NOTHING));
        }
    }

    private int writes(int writers) {
        IntStream.range(0, writers).forEach(scripted::keepWriting);
        scripted.pass(SECOND / 4);
        return scripted.writesIn(SECOND);
    }
}
