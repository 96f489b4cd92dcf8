package io.stillframe.agreement;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LatticesTest {
    private final Random random = new Random(1);

    @Test
    void maxKeepsTheLaws() {
        assertLaws(Lattices.max(), Codecs.longs(), this::number);
        assertEquals(3L, Lattices.<Long>max().join(-7L, 3L));
    }

    @Test
    void setsKeepTheLaws() {
        assertLaws(Lattices.sets(), Codecs.sets(Codecs.strings()), () -> new LinkedHashSet<>(few(this::word)));
        assertEquals(Set.of("a", "b"), Lattices.<String>sets().join(Set.of("a"), Set.of("b")));
    }

    @Test
    void vectorsOfAnyLengthsKeepTheLaws() {
        Lattice<List<Long>> vectors = Lattices.vectors(Lattices.<Long>max());
        assertLaws(vectors, Codecs.vectors(Codecs.longs()), () -> few(this::number));
        assertEquals(List.of(2L, 5L, 1L), vectors.join(List.of(1L, 5L), List.of(2L, 0L, 1L)));
    }

    @Test
    void mapsKeepTheLaws() {
        Lattice<Map<String, Long>> maps = Lattices.maps(Lattices.<Long>max());
        assertLaws(maps, Codecs.maps(Codecs.strings(), Codecs.longs()), () -> {
            Map<String, Long> map = new LinkedHashMap<>();
            few(this::word).forEach(key -> map.put(key, number()));
            return map;
        });
        assertEquals(Map.of("a", 2L, "b", 1L), maps.join(Map.of("a", 1L, "b", 1L), Map.of("a", 2L)));
    }

    @Test
    void codecsRefuseWhatTheyCannotRead() {
        Codec<Set<String>> sets = Codecs.sets(Codecs.strings());
        byte[] twice = Codecs.vectors(Codecs.strings()).encode(List.of("a", "a"));
        for (byte[] bytes : List.of(twice, new byte[] {0, 0}, new byte[] {127, 0, 0, 0}, new byte[] {0, 0, 0, 1, -1})) {
            assertThrows(IllegalArgumentException.class, () -> sets.decode(bytes));
        }
        assertThrows(IllegalArgumentException.class, () -> Codecs.longs().decode(new byte[9]));
        assertThrows(IllegalArgumentException.class, () -> Codecs.strings().encode("\ud800"));
    }

    private static <T> void assertLaws(Lattice<T> lattice, Codec<T> codec, Supplier<T> values) {
        for (int run = 0; run < 500; run++) {
            T a = values.get();
            T b = values.get();
            T c = values.get();
            T joined = lattice.join(a, b);
            assertEquals(a, lattice.join(a, a));
            assertEquals(joined, lattice.join(b, a));
            assertEquals(lattice.join(joined, c), lattice.join(a, lattice.join(b, c)));
            assertEquals(joined.equals(b), lattice.leq(a, b));
            assertEquals(a, codec.decode(codec.encode(a)));
            assertArrayEquals(codec.encode(joined), codec.encode(lattice.join(b, a)));
            assertTrue(codec.encode(joined).length <= codec.encode(a).length + codec.encode(b).length);
        }
    }

    private <E> List<E> few(Supplier<E> element) {
        return Stream.generate(element).limit(random.nextInt(4)).toList();
    }

    private long number() {
        return random.nextLong(-3, 4);
    }

    private String word() {
        return List.of("", "a", "b", "ab", "é", "😀").get(random.nextInt(6));
    }
}
