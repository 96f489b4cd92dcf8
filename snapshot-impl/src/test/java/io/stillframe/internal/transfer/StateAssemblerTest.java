package io.stillframe.internal.transfer;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.shares.Budgets;
import io.stillframe.internal.state.Difference;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.wire.MalformedException;
import java.nio.charset.StandardCharsets;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StateAssemblerTest {
    private static final int CHUNK = 2000;

    private final Stamped old = stamped(grow(MemberState.EMPTY, 1, 3000), 3000);
    private long fetched;
    private long work;
    private int roundTrips;

    private static MemberState grow(MemberState state, int from, int to) {
        MemberState grown = state;
        for (int version = from; version <= to; version++) {
            grown = grown.with(
                    new Leaf("name" + version * 7919 % 3000, version, "[1,2,3]".getBytes(StandardCharsets.UTF_8)));
        }
        return grown;
    }

    private static Stamped stamped(MemberState state, long timestamp) {
        return new Stamped(new Stamp(0, timestamp, state.hash(), new byte[64]), state);
    }

    private static byte[] nextChunk(
            StateAssembler assembler, Stamped target, Stamped base, boolean baseKnown, long limit) {
        Fetch fetch = new Fetch(0, true, target.stamp(), base.stamp(), assembler.wants());
        return Subtrees.cut(target.state(), baseKnown ? base.state() : null, fetch, limit)
                .bytes();
    }

    private Stamped fetch(Stamped target, Stamped base, Limits limits, boolean baseKnown, long limit) {
        StateAssembler assembler = new StateAssembler(target.stamp(), base.state(), limits);
        while (!assembler.complete()) {
            byte[] chunk = nextChunk(assembler, target, base, baseKnown, limit);
            fetched += chunk.length;
            roundTrips++;
            assembler.accept(chunk, base.state(), limit);
        }
        work += assembler.work();
        return assembler.result();
    }

    private Stamped fetch(Stamped target, Stamped base) {
        return fetch(target, base, Limits.DEFAULT, false, CHUNK);
    }

    @Test
    void aWholeStateArrivesInChunks() {
        assertEquals(old.state().bytes(), fetch(old, Stamped.initial(0)).state().bytes());
    }

    @Test
    void aMemberThatIsALittleBehindFetchesLittle() {
        Stamped newer = stamped(grow(old.state(), 3001, 3003).without("name17"), 3004);

        MemberState state = fetch(newer, old).state();

        assertNull(state.get("name17"));
        assertEquals(3003, state.newest());
        assertTrue(fetched < 5000, fetched + " bytes");
    }

    @Test
    void anOlderOrEmptyStateCanBeFetchedToo() {
        Stamped newer = stamped(grow(old.state(), 3001, 3500), 3500);

        assertEquals(3000, fetch(old, newer).state().newest());
        assertEquals(0, fetch(stamped(MemberState.EMPTY, 4000), newer).state().bytes());
    }

    @Test
    void anyChangedByteIsCaughtInTheChunkThatHasIt() {
        StateAssembler honest = new StateAssembler(old.stamp(), MemberState.EMPTY, Limits.DEFAULT);
        byte[] chunk = nextChunk(honest, old, Stamped.initial(0), false, CHUNK);
        // The first name only guides the search, and is checked when its segment comes.
        for (int at = 1 + chunk[0]; at < chunk.length; at++) {
            byte[] changed = chunk.clone();
            changed[at] ^= 1;
            StateAssembler assembler = new StateAssembler(old.stamp(), MemberState.EMPTY, Limits.DEFAULT);

            assertThrows(
                    MalformedException.class, () -> assembler.accept(changed, MemberState.EMPTY, CHUNK), "byte " + at);
        }
    }

    @Test
    void aStateOverTheQuotaIsDroppedBeforeItIsAllThere() {
        Limits small = new Limits(100, 10, 20_000);

        assertThrows(MalformedException.class, () -> fetch(old, Stamped.initial(0), small, false, CHUNK));
        assertTrue(fetched < 20_000, fetched + " bytes");
    }

    @Test
    void aSignedStateThatIsNotJsonIsRefused() {
        Stamped illegal = stamped(old.state().with(new Leaf("bad", 3001, new byte[] {'{'})), 3001);

        assertThrows(MalformedException.class, () -> fetch(illegal, old));
    }

    /** Names that branch at every bit they can, all with version 1. */
    private static MemberState combs(int count) {
        MemberState state = MemberState.EMPTY;
        for (int comb = 0; comb < count; comb++) {
            for (int length = 0; length < 195; length++) {
                for (char last : "0Aaimn".toCharArray()) {
                    state = state.with(new Leaf((1000 + comb) + "o".repeat(length) + last, 1, new byte[] {'1'}));
                }
            }
        }
        return state;
    }

    private static Leaf bottom(int comb, int value) {
        return new Leaf((1000 + comb) + "o".repeat(194) + "n", 1, new byte[] {(byte) ('0' + value)});
    }

    @ParameterizedTest
    @CsvSource({"true, 1", "false, 6"})
    void aChangeAtTheBottomOfADeepTreeTakesFewRoundTripsWhateverItsVersion(boolean baseKnown, int most) {
        Stamped base = stamped(combs(40), 5);
        MemberState state = fetch(
                        stamped(base.state().with(bottom(17, 2)), 6),
                        base,
                        Limits.DEFAULT,
                        baseKnown,
                        Budgets.DEFAULT.chunk())
                .state();
        assertEquals('2', state.get(bottom(17, 2).name()).value()[0]);
        assertTrue(roundTrips <= most, roundTrips + " round trips");
        assertTrue(work < 400_000, work + " units of work");
    }

    @Test
    void aStateThatDiffersEverywhereUnderOldVersionsTakesLinearWorkAndFullChunks() {
        MemberState from = MemberState.EMPTY;
        MemberState to = MemberState.EMPTY;
        for (int i = 0; i < 50_000; i++) {
            from = from.with(new Leaf("name" + i, 1, new byte[] {'1'}));
            to = to.with(new Leaf("name" + i, 1, new byte[] {'2'}));
        }
        fetch(stamped(to, 6), stamped(from, 5), Limits.DEFAULT, false, Budgets.DEFAULT.chunk());
        long needed = Difference.between(from, to, Long.MAX_VALUE).work();
        assertTrue(work < 1.5 * needed, work + " units of work for " + needed);
        assertTrue(roundTrips < 2 * needed / Budgets.DEFAULT.chunk(), roundTrips + " round trips");
    }

    @Test
    void whatSurvivesALargeDeletionIsNotSentAgain() {
        MemberState all = MemberState.EMPTY;
        byte[] value = "1".repeat(10_000).getBytes(StandardCharsets.UTF_8);
        for (int i = 0; i < 400; i++) {
            all = all.with(new Leaf("name" + i, 1, value));
        }
        MemberState odd = all;
        for (int i = 0; i < 400; i += 2) {
            odd = odd.without("name" + i);
        }
        for (boolean baseKnown : new boolean[] {true, false}) {
            assertEquals(
                    odd.bytes(),
                    fetch(stamped(odd, 2), stamped(all, 1), Limits.DEFAULT, baseKnown, CHUNK)
                            .state()
                            .bytes());
        }
        assertTrue(fetched < 5L * value.length, fetched + " bytes");
    }
}
