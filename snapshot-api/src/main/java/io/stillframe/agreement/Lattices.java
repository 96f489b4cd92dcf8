package io.stillframe.agreement;

import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Common lattices. They nest: {@code maps(max())} holds a counter for each key. */
public final class Lattices {
    private Lattices() {}

    /** Sets, joined by union. */
    public static <E> Lattice<Set<E>> sets() {
        return new Lattice<>() {
            @Override
            public Set<E> join(Set<E> a, Set<E> b) {
                Set<E> both = new LinkedHashSet<>(a);
                both.addAll(b);
                return Collections.unmodifiableSet(both);
            }

            @Override
            public boolean leq(Set<E> a, Set<E> b) {
                return b.containsAll(a);
            }
        };
    }

    /** The greater of two values, whose natural order must be consistent with {@code equals}. */
    public static <T extends Comparable<? super T>> Lattice<T> max() {
        return (a, b) -> a.compareTo(b) >= 0 ? a : b;
    }

    /** Lists, joined position by position. A position that one list lacks is below any value. */
    public static <E> Lattice<List<E>> vectors(Lattice<E> entries) {
        return (a, b) -> {
            List<E> joined = new ArrayList<>(a.size() >= b.size() ? a : b);
            for (int i = 0; i < Math.min(a.size(), b.size()); i++) {
                joined.set(i, entries.join(a.get(i), b.get(i)));
            }
            return Collections.unmodifiableList(joined);
        };
    }

    /** Maps, joined key by key. A key that one map lacks is below any value. */
    public static <K, V> Lattice<Map<K, V>> maps(Lattice<V> values) {
        return (a, b) -> {
            Map<K, V> joined = new LinkedHashMap<>(a);
            b.forEach((key, value) -> joined.merge(key, value, values::join));
            return Collections.unmodifiableMap(joined);
        };
    }
}
