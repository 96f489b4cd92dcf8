package io.stillframe.internal.gradecast;

import java.util.Collection;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/**
 * What a gradecast grades: that a group holds a value. The algorithms only ever read the union of what a group's
 * leaders sent, so a value that several of them send is one claim.
 */
public record Claim<T>(int group, Tagged<T> tagged) {
    /** The claim of a gradecast of single values, where all are in one group and the leader is the proposer. */
    public static <T> Claim<T> of(int leader, T value) {
        return new Claim<>(0, new Tagged<>(leader, value));
    }

    /** One claim for each value. */
    public static <T> List<Claim<T>> all(int group, Collection<Tagged<T>> values) {
        return values.stream().map(tagged -> new Claim<>(group, tagged)).toList();
    }

    /** The values that are claimed for one group. */
    public static <T> Set<Tagged<T>> heldBy(int group, Collection<Claim<T>> claims) {
        Set<Tagged<T>> held = new LinkedHashSet<>();
        for (Claim<T> claim : claims) {
            if (claim.group == group) {
                held.add(claim.tagged);
            }
        }
        return held;
    }

    public int proposer() {
        return tagged.proposer();
    }

    public T value() {
        return tagged.value();
    }
}
