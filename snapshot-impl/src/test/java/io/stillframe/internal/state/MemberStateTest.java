package io.stillframe.internal.state;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.wire.MalformedException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class MemberStateTest {
    private final Random random = new Random(1);

    /** Few letters and short names, so that many are prefixes of others. */
    private String anyName() {
        return random.ints(1 + random.nextInt(5), 0, 4)
                .mapToObj(i -> "a-Z9".substring(i, i + 1))
                .collect(Collectors.joining());
    }

    private static Leaf segment(String name, long version) {
        return new Leaf(name, version, Long.toString(version).getBytes(StandardCharsets.UTF_8));
    }

    private static MemberState of(Collection<Leaf> segments) {
        MemberState state = MemberState.EMPTY;
        for (Leaf segment : segments) {
            state = state.with(segment);
        }
        return state;
    }

    @Test
    void behavesLikeASortedMapAndHashesByContentAlone() {
        TreeMap<String, Leaf> model = new TreeMap<>();
        MemberState state = MemberState.EMPTY;
        for (int version = 1; version <= 2000; version++) {
            String name = anyName();
            Hash before = state.hash();
            boolean changed = true;
            if (random.nextInt(3) == 0) {
                changed = model.remove(name) != null;
                state = state.without(name);
            } else {
                model.put(name, segment(name, version));
                state = state.with(model.get(name));
            }
            assertEquals(changed, !state.hash().equals(before));

            String probe = anyName();
            assertSame(model.get(probe), state.get(probe));
            List<Leaf> tail = new ArrayList<>();
            state.from(probe).forEachRemaining(tail::add);
            assertEquals(List.copyOf(model.tailMap(probe).values()), tail);
        }
        assertEquals(of(model.descendingMap().values()).hash(), state.hash());
        assertEquals(model.values().stream().mapToLong(Leaf::bytes).sum(), state.bytes());
    }

    @Test
    void aDeltaLeadsFromAnyStateToAnyOther() {
        List<MemberState> states = new ArrayList<>(List.of(MemberState.EMPTY));
        for (int version = 1; version <= 500; version++) {
            MemberState last = states.get(states.size() - 1);
            states.add(random.nextInt(3) == 0 ? last.without(anyName()) : last.with(segment(anyName(), version)));
        }
        for (int pair = 0; pair < 500; pair++) {
            Stamped from = unsigned(states.get(random.nextInt(states.size())));
            MemberState to = states.get(random.nextInt(states.size()));

            assertEquals(
                    to.hash(),
                    Delta.apply(from, Delta.between(from, to), Limits.DEFAULT, Long.MAX_VALUE)
                            .state()
                            .hash());
        }
    }

    @Test
    void aDeltaHoldsOnlyWhatChanged() {
        Stamped large = unsigned(of(
                IntStream.range(1, 10_000).mapToObj(i -> segment("name" + i, i)).toList()));

        byte[] delta = Delta.between(
                large, large.state().with(segment("name77", 10_000)).without("name5"));

        assertTrue(delta.length < 64, delta.length + " bytes");
    }

    @Test
    void siblingsOutOfOrderAreRefused() {
        Tree ab = Branch.of(segment("a", 1), segment("b", 1));

        assertThrows(MalformedException.class, () -> Branch.of(segment("b", 1), segment("a", 1)));
        assertThrows(MalformedException.class, () -> Branch.of(segment("a", 1), segment("a", 2)));
        assertThrows(MalformedException.class, () -> Branch.of(ab, segment("c", 1)));
    }

    private static Stamped unsigned(MemberState state) {
        return new Stamped(new Stamp(0, 10_000, state.hash(), new byte[0]), state);
    }
}
