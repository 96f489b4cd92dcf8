package io.stillframe.internal.state;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Writer;
import java.util.SplittableRandom;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class DeltaTest {
    private static final byte[] ONE = {'1'};

    private static Stamped stamped(MemberState state) {
        return new Stamped(new Stamp(0, 9, state.hash(), new byte[64]), state);
    }

    private static MemberState of(String... names) {
        MemberState state = MemberState.EMPTY;
        for (String name : names) {
            state = state.with(new Leaf(name, 1, ONE));
        }
        return state;
    }

    /** Applies entries as they are given: a name to put, or a minus and a name to remove. */
    private static void apply(MemberState base, String... entries) {
        Writer out = new Writer().raw(Delta.between(stamped(base), base));
        for (String entry : entries) {
            if (entry.startsWith("-")) {
                out.flag(false).sized(Keys.of(entry.substring(1)));
            } else {
                new Leaf(entry, 1, ONE).write(out.flag(true));
            }
        }
        Delta.apply(stamped(base), out.toBytes(), Limits.DEFAULT, Long.MAX_VALUE);
    }

    @Test
    void onePassGivesTheSameTreeAsOneChangeAfterAnotherForTheMeasuredWork() {
        RandomGenerator random = new SplittableRandom(1);
        MemberState state = MemberState.EMPTY;
        for (int version = 1; version < 2000; version++) {
            MemberState next = state;
            for (int changes = random.nextInt(30); changes > 0; changes--) {
                String name = Integer.toString(random.nextInt(200), 3);
                next = random.nextBoolean() ? next.without(name) : next.with(new Leaf(name, version, ONE));
            }
            Delta.Applied result =
                    Delta.apply(stamped(state), Delta.between(stamped(state), next), Limits.DEFAULT, Long.MAX_VALUE);
            assertEquals(next.hash(), result.state().hash());
            assertTrue(result.work()
                    <= 1.2 * Difference.between(state, next, Long.MAX_VALUE).work());
            state = result.state();
        }
    }

    @Test
    void onlyTheOneLegalFormIsTaken() {
        MemberState base = of("a", "c");
        apply(base, "-a", "b");
        assertThrows(MalformedException.class, () -> apply(base, "b", "-a"), "out of order");
        assertThrows(MalformedException.class, () -> apply(base, "b", "b"), "a name twice");
        assertThrows(MalformedException.class, () -> apply(base, "-b"), "an absent name removed");
        assertThrows(MalformedException.class, () -> apply(base, "c"), "the same segment again");
    }

    @Test
    void workStopsAtTheLimit() {
        MemberState large =
                of(IntStream.range(0, 1000).mapToObj(i -> "name" + i).toArray(String[]::new));
        Delta.Applied result =
                Delta.apply(Stamped.initial(0), Delta.between(Stamped.initial(0), large), Limits.DEFAULT, 5000);
        assertNull(result.state());
        assertTrue(result.work() < 6000);
        assertTrue(Difference.between(MemberState.EMPTY, large, 5000).work() < 8000);
    }

    @Test
    void removingIsCheapButCountsTowardsTheDistance() {
        MemberState full = MemberState.EMPTY.with(new Leaf("a", 1, new byte[100_000]));
        assertEquals(
                new Difference(Work.LEAF + 1, 100_000), Difference.between(full, MemberState.EMPTY, Long.MAX_VALUE));
        assertEquals(
                new Difference(Work.LEAF + 100_001, 0), Difference.between(MemberState.EMPTY, full, Long.MAX_VALUE));
    }
}
