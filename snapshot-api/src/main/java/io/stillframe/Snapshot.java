package io.stillframe;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;

/**
 * One object at one instant.
 *
 * @param <T> the type that values are read as
 * @param object the object's name
 * @param clock every member's timestamp at that instant; of any two clocks, one is at least the other in every place
 * @param segments one for each member, by its number
 */
public record Snapshot<T>(String object, List<Long> clock, List<Segment<T>> segments) {
    /** Copies the lists. */
    public Snapshot {
        clock = List.copyOf(clock);
        segments = List.copyOf(segments);
    }

    /** One member's segment. */
    public Segment<T> segment(int member) {
        return segments.get(member);
    }

    /** {@link #median(Comparator, int)} for the most liars that a cluster of this size tolerates: f = (n - 1) / 3. */
    public Optional<T> median(Comparator<? super T> order) {
        return median(order, Math.max(0, segments.size() - 1) / 3);
    }

    /**
     * The middle one of the values, or the lower of the middle two. Segments that are empty, unreadable or {@code null}
     * have no value. The result is empty if fewer than 2f + 1 members have one.
     *
     * <p>If at most f members lie, the result is at least one correct member's value, and at most one correct member's
     * value. It may still be a liar's own value, and liars can move it within that range. If fewer than 2f + 1 correct
     * members have a value, liars can also make the result empty.
     *
     * @param f how many members may lie
     */
    public Optional<T> median(Comparator<? super T> order, int f) {
        if (f < 0) {
            throw new IllegalArgumentException("the number of liars is at least 0, not " + f);
        }
        List<T> values = values();
        if (values.size() <= 2L * f) {
            return Optional.empty();
        }
        values.sort(order);
        return Optional.of(values.get((values.size() - 1) / 2));
    }

    /**
     * The value that at least k members report. The result is empty if there is none, or more than one. Values are compared
     * with {@link Objects#deepEquals}; segments that are empty, unreadable or {@code null} report nothing.
     *
     * <p>If at most f members lie, at least k - f correct members hold the result, so k = f + 1 rules out an invented
     * value. Other correct members may hold other values. If k correct members hold one value, liars can hide it only by
     * bringing a second value to k, which is impossible if 2k &gt; n, or if k &gt; f and no correct member holds another.
     */
    public Optional<T> reportedByAtLeast(int k) {
        if (k < 1) {
            throw new IllegalArgumentException("the number of members is at least 1, not " + k);
        }
        List<T> values = values();
        List<T> frequent =
                values.stream().filter(value -> count(values, value) >= k).toList();
        return frequent.stream().findFirst().filter(first -> count(frequent, first) == frequent.size());
    }

    private static long count(List<?> values, Object value) {
        return values.stream().filter(other -> Objects.deepEquals(value, other)).count();
    }

    private List<T> values() {
        List<T> values = new ArrayList<>();
        for (Segment<T> segment : segments) {
            T value = segment instanceof Segment.Present ? segment.value() : null;
            if (value != null) {
                values.add(value);
            }
        }
        return values;
    }
}
