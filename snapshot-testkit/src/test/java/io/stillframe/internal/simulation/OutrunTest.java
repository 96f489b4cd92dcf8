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
import io.stillframe.internal.state.MemberState;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Liars that endorse nothing, but say at once that they have passed each round. With f + 1 near members they make a quorum
 * that outruns the f distant ones, without whom nothing is certified.
 */
class OutrunTest {
    private static final int N = 7;
    private static final int NEAR = 3;
    private static final int CORRECT = 5;

    private final ScriptedCluster scripted = new ScriptedCluster(N, Map.of(5, Behaviour.SILENT, 6, Behaviour.SILENT));
    private final List<ScriptedLiar> liars = List.of(new ScriptedLiar(scripted, 5), new ScriptedLiar(scripted, 6));
    private final Position[] seen = new Position[CORRECT];
    private final Position[][] told = new Position[liars.size()][CORRECT];
    private final long[] nonces = new long[NEAR];
    private long timestamp;
    private boolean endorsing;

    @ParameterizedTest
    @ValueSource(ints = {4, 5})
    void liarsCannotMakeTheNearMembersOutrunTheDistantOnes(int millis) {
        attack(millis);
        assertServes(SECOND, 0, NEAR, 1, 0);
    }

    /** No epoch then fails at the near members, so only the patient epoch after a leap serves the distant ones. */
    @ParameterizedTest
    @ValueSource(ints = {4, 5})
    void liarsThatEndorseForTheNearMembersCannotStarveTheDistantOnes(int millis) {
        endorsing = true;
        attack(millis);
        assertServes(2 * SECOND, 0, NEAR, NEAR + 1, NEAR);
    }

    private void assertServes(long within, int... members) {
        for (int member : members) {
            long took = scripted.time(() -> scripted.write(member, "x", "2"));
            assertTrue(took < within, "a write at member " + member + " took " + took / MILLISECOND + " ms");
        }
    }

    private void attack(int millis) {
        Position start = new Position(0, Position.IDLE);
        Arrays.fill(seen, start);
        Arrays.stream(told).forEach(positions -> Arrays.fill(positions, start));
        scripted.world.network.impair((from, to, usual, arrive) -> arrive.accept(
                from >= CORRECT || to >= CORRECT || (from < NEAR && to < NEAR) ? MILLISECOND : millis * MILLISECOND));
        scripted.write(0, "x", "1");
        liars.get(0).serve(0, NEAR + 1);
        liars.get(1).serve(NEAR);
        liars.get(0).listen(MILLISECOND, (from, packet) -> hear(from, packet, millis * MILLISECOND));
        for (int liar = 0; liar < liars.size(); liar++) {
            Position[] positions = told[liar];
            liars.get(liar).keepWishing(Ping.Wish.WAIT, 200 * MILLISECOND, member -> positions[member]);
        }
        tell(0, 0, new Position(scripted.status(0).epoch(), RoundMessage.COLLECT));
        scripted.pass(2 * SECOND);
    }

    private void hear(int from, Packet packet, long distance) {
        Position at = FrameDecoder.roundOf(packet);
        if (at == null || at.round() == RoundMessage.OFFER || !at.isPast(seen[from])) {
            return;
        }
        seen[from] = at;
        if ((from == NEAR || from == (endorsing ? NEAR + 1 : 0)) && at.round() == RoundMessage.COLLECT) {
            // New stamps for two of the members split the proposals.
            ScriptedLiar liar = liars.get(from == NEAR ? 1 : 0);
            liar.name(liar.sign(++timestamp, MemberState.EMPTY), RoundMessage.COLLECT, from);
        }
        if (from >= NEAR) {
            // While the near members wait for the distant ones, the liars take turns to hold those up.
            int other = from == NEAR ? NEAR + 1 : NEAR;
            boolean awaited = !seen[0].isPast(at) || at.round() == RoundMessage.vote(scripted.world.cluster);
            Position next = new Position(at.epoch(), at.round() + 1);
            for (int liar = 0; liar < liars.size(); liar++) {
                if (!awaited || at.round() % 2 != liar) {
                    tellAfter(distance - 2 * MILLISECOND, liar, other, next);
                } else if (!at.isPast(seen[other])) {
                    tellAfter(DELTA, liar, from, next);
                    tellAfter(DELTA, liar, other, next);
                }
            }
        } else if (endorsing && packet instanceof RoundMessage round && at.round() <= RoundMessage.PROPOSE) {
            endorse(from, round);
        } else if (at.round() == RoundMessage.COLLECT) {
            for (int liar = 0; liar < liars.size(); liar++) {
                tellAfter(MILLISECOND / 10, liar, from, new Position(at.epoch() + 1, RoundMessage.COLLECT));
            }
        }
    }

    /** Says back to a near member what it has said, and then claims to be in the next epoch. */
    private void endorse(int member, RoundMessage round) {
        Position at = round.position();
        for (int liar = 0; liar < liars.size(); liar++) {
            if (at.round() == RoundMessage.COLLECT) {
                nonces[member] = round.nonce();
                tell(liar, member, new Position(at.epoch(), RoundMessage.PROPOSE));
            } else {
                liars.get(liar).send(member, new RoundMessage(at, nonces[member], round.vectors(), new byte[0]));
                tellAfter(MILLISECOND / 10, liar, member, new Position(at.epoch() + 1, RoundMessage.COLLECT));
            }
        }
    }

    private void tellAfter(long delay, int liar, int member, Position position) {
        scripted.world.scheduler.schedule(delay, () -> tell(liar, member, position));
    }

    private void tell(int liar, int member, Position position) {
        if (position.isPast(told[liar][member])) {
            told[liar][member] = position;
            liars.get(liar).send(member, new Ping(position, Ping.Wish.NOTHING));
        }
    }
}
