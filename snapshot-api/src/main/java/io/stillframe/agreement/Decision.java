package io.stillframe.agreement;

import java.util.Collections;
import java.util.Set;
import java.util.TreeSet;

/**
 * What one member decided.
 *
 * <p>If at most f members were faulty or late, the others have this guarantee: of any two of their decisions one is at
 * most the other, each is at least all their proposals, and each faulty or late member added at most one value of its
 * own.
 *
 * @param <T> the type of the lattice's values
 * @param value the decided value
 * @param timely false if this member saw that the guarantee above does not cover it, because more than f members were
 *     late or it was late itself: do not use the value then. True is no proof of the opposite, as a member cannot tell
 *     which of the timely members lied, nor see every delay between others.
 * @param late the members that this one, or more than f others, did not hear in some round before it decided
 * @param rounds how many rounds this member ran
 */
public record Decision<T>(T value, boolean timely, Set<Integer> late, int rounds) {
    /** Keeps its own copy of the late members, in order. */
    public Decision {
        late = Collections.unmodifiableSet(new TreeSet<>(late));
    }
}
