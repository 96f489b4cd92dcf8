package io.stillframe;

import java.util.List;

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
}
