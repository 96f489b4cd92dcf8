package io.stillframe;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SnapshotTest {
    /** Stand for an empty segment, an unreadable one and JSON's null. The others are values. */
    private static final int EMPTY = -1;

    private static final int UNREADABLE = -2;
    private static final int NULL = -3;

    @Test
    void theMedianIsTheLowerMiddleOfEnoughValues() {
        assertEquals(Optional.of(20), snapshot(40, 10, 30, 20).median(Integer::compare));
        assertEquals(Optional.of(30), snapshot(40, EMPTY, 30, 20).median(Integer::compare));
        assertEquals(Optional.empty(), snapshot(40, UNREADABLE, NULL, 20).median(Integer::compare));
        assertEquals(Optional.of(20), snapshot(40, UNREADABLE, NULL, 20).median(Integer::compare, 0));
        assertThrows(IllegalArgumentException.class, () -> snapshot(1).median(Integer::compare, -1));
    }

    @Test
    void aReportedValueIsTheOnlyOneThatReachesK() {
        assertEquals(Optional.of(7), snapshot(9, 7, EMPTY, 7).reportedByAtLeast(2));
        assertEquals(Optional.empty(), snapshot(9, 7, EMPTY, 7).reportedByAtLeast(3));
        assertEquals(Optional.empty(), snapshot(9, 7, 9, 7).reportedByAtLeast(2));
        assertEquals(
                Optional.empty(), snapshot(NULL, NULL, UNREADABLE, UNREADABLE).reportedByAtLeast(2));
        assertThrows(IllegalArgumentException.class, () -> snapshot(1).reportedByAtLeast(0));
    }

    /** Every choice of the correct members among three values or none, against every choice of f liars. */
    @Test
    void bothGuaranteesHoldUnderAnyFLies() {
        for (int n : new int[] {4, 5, 7}) {
            int f = (n - 1) / 3;
            for (List<Integer> correct : choices(n - f, List.of(EMPTY, 10, 20, 30))) {
                for (List<Integer> lies : choices(f, List.of(EMPTY, UNREADABLE, 0, 10, 15, 30, 99))) {
                    Snapshot<Integer> snapshot = snapshot(
                            Stream.concat(lies.stream(), correct.stream()).toArray(Integer[]::new));
                    List<Integer> held =
                            correct.stream().filter(value -> value >= 0).toList();
                    Optional<Integer> median = snapshot.median(Integer::compare);
                    assertTrue(median.isPresent() || held.size() <= 2 * f, snapshot::toString);
                    median.ifPresent(value -> assertTrue(
                            Collections.min(held) <= value && value <= Collections.max(held), snapshot::toString));
                    for (int k = 1; k <= n; k++) {
                        checkReported(snapshot, held, k, f);
                    }
                }
            }
        }
    }

    private static void checkReported(Snapshot<Integer> snapshot, List<Integer> held, int k, int f) {
        Optional<Integer> reported = snapshot.reportedByAtLeast(k);
        reported.ifPresent(value -> assertTrue(Collections.frequency(held, value) >= k - f, snapshot::toString));
        for (Integer value : Set.copyOf(held)) {
            int holders = Collections.frequency(held, value);
            if (holders >= k && (2 * k > snapshot.segments().size() || (k > f && holders == held.size()))) {
                assertEquals(Optional.of(value), reported, snapshot::toString);
            }
        }
    }

    private static List<List<Integer>> choices(int members, List<Integer> options) {
        if (members == 0) {
            return List.of(List.of());
        }
        // The order of the members changes nothing, so each choice is made in rising order only.
        return choices(members - 1, options).stream()
                .flatMap(rest -> options.stream()
                        .filter(one -> rest.stream().allMatch(earlier -> earlier <= one))
                        .map(one -> Stream.concat(rest.stream(), Stream.of(one)).toList()))
                .toList();
    }

    private static Snapshot<Integer> snapshot(Integer... values) {
        List<Segment<Integer>> segments = new ArrayList<>();
        for (int value : values) {
            int member = segments.size();
            segments.add(
                    switch (value) {
                        case EMPTY -> new Segment.Empty<>(member);
                        case UNREADABLE -> new Segment.Unreadable<>(member, 1, "[]", "not a number");
                        case NULL -> new Segment.Present<>(member, 1, null, "null");
                        default -> new Segment.Present<>(member, 1, value, "" + value);
                    });
        }
        return new Snapshot<>("price", Collections.nCopies(values.length, 1L), segments);
    }
}
