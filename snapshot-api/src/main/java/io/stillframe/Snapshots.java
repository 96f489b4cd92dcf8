package io.stillframe;

import java.util.Collections;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.SortedMap;
import java.util.TreeMap;

/**
 * Several objects at the same instant.
 *
 * @param <T> the type that values are read as
 * @param clock every member's timestamp at that instant
 * @param objects the objects, by name
 */
public record Snapshots<T>(List<Long> clock, SortedMap<String, Snapshot<T>> objects) {
    /** Copies the clock and the map. */
    public Snapshots {
        clock = List.copyOf(clock);
        objects = Collections.unmodifiableSortedMap(new TreeMap<>(objects));
    }

    /** One of the objects; throws {@link NoSuchElementException} if it is not among them. */
    public Snapshot<T> get(String object) {
        Snapshot<T> snapshot = objects.get(object);
        if (snapshot == null) {
            throw new NoSuchElementException("the scan holds no such object");
        }
        return snapshot;
    }
}
