package io.stillframe;

import java.util.Collections;
import java.util.List;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * The names and versions of objects at one instant, without their values.
 *
 * @param clock every member's timestamp at that instant
 * @param versions for each object by name, the version of each member's segment, where 0 is empty
 */
public record Listing(List<Long> clock, SortedMap<String, List<Long>> versions) {
    /** Copies the clock and the map. */
    public Listing {
        clock = List.copyOf(clock);
        SortedMap<String, List<Long>> copy = new TreeMap<>(versions);
        copy.replaceAll((name, each) -> List.copyOf(each));
        versions = Collections.unmodifiableSortedMap(copy);
    }
}
