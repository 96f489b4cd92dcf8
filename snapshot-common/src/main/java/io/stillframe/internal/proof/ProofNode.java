package io.stillframe.internal.proof;

/** One node of a pruned tree. A tree is a list of these: a node, then its left side, then its right side. */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public sealed interface ProofNode {
    /** About how much memory it takes, with its part of a result. */
    default long heapBytes() {
        return this instanceof Shown shown
                ? 400 + 2L * (shown.name.length + shown.value.length)
                : this instanceof Split split ? 64 + split.firstOnRight.length : 80;
    }

    /** A subtree that is left out. */
    record Hidden(byte[] hash) implements ProofNode {}

    /** A branch. The names on its left are below this one, and those on its right are not. */
    record Split(byte[] firstOnRight) implements ProofNode {}

    /** A segment. */
    record Shown(byte[] name, long version, byte[] value) implements ProofNode {}
}
