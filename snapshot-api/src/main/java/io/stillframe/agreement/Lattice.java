package io.stillframe.agreement;

/**
 * A join semilattice. Values must be immutable, with {@code equals} and {@code hashCode} by value.
 *
 * @param <T> the type of its values
 */
public interface Lattice<T> {
    /** The least value that is at least both: associative, commutative and idempotent. */
    T join(T a, T b);

    /** Whether {@code a} is at most {@code b}. */
    default boolean leq(T a, T b) {
        return join(a, b).equals(b);
    }

    /** Whether one of the two is at most the other. */
    default boolean comparable(T a, T b) {
        return leq(a, b) || leq(b, a);
    }

    /**
     * An upper bound on how often a value can strictly grow, or {@link Integer#MAX_VALUE} if there is none. A low one
     * lets {@link Algorithm#SQRT_F} halt sooner; one that is too low breaks its guarantees.
     */
    default int height() {
        return Integer.MAX_VALUE;
    }
}
