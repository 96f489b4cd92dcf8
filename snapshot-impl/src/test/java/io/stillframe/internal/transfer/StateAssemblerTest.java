package io.stillframe.internal.transfer;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.wire.MalformedException;
import java.nio.charset.StandardCharsets;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;

class StateAssemblerTest {
    private static final int CHUNK = 2000;

    private final Stamped old = stamped(grow(MemberState.EMPTY, 1, 3000), 3000);
    private long fetched;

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

    private Stamped fetch(Stamped target, Stamped base, Limits limits, UnaryOperator<byte[]> network) {
        StateAssembler assembler = new StateAssembler(target.stamp(), base, limits);
        while (!assembler.complete()) {
            byte[] chunk = Subtrees.cut(target.state(), assembler.nextFetch(0), CHUNK);
            assertTrue(chunk.length > 0 && chunk.length < 2 * CHUNK, chunk.length + " bytes");
            fetched += chunk.length;
            assembler.accept(network.apply(chunk));
        }
        return assembler.result();
    }

    private Stamped fetch(Stamped target, Stamped base) {
        return fetch(target, base, Limits.DEFAULT, chunk -> chunk);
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
        StateAssembler honest = new StateAssembler(old.stamp(), Stamped.initial(0), Limits.DEFAULT);
        byte[] chunk = Subtrees.cut(old.state(), honest.nextFetch(0), CHUNK);
        for (int at = 0; at < chunk.length; at++) {
            byte[] changed = chunk.clone();
            changed[at] ^= 1;
            StateAssembler assembler = new StateAssembler(old.stamp(), Stamped.initial(0), Limits.DEFAULT);

            assertThrows(MalformedException.class, () -> assembler.accept(changed), "byte " + at);
        }
    }

    @Test
    void aStateOverTheQuotaIsDroppedBeforeItIsAllThere() {
        Limits small = new Limits(100, 10, 20_000);

        assertThrows(MalformedException.class, () -> fetch(old, Stamped.initial(0), small, chunk -> chunk));
        assertTrue(fetched < 20_000, fetched + " bytes");
    }

    @Test
    void aSignedStateThatIsNotJsonIsRefused() {
        Stamped illegal = stamped(old.state().with(new Leaf("bad", 3001, new byte[] {'{'})), 3001);

        assertThrows(MalformedException.class, () -> fetch(illegal, old));
    }
}
