package io.stillframe.internal.storage;

import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.Tree;
import io.stillframe.internal.wire.MalformedException;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** Computes a state's hash from its segments in order of names. It keeps only the right edge of the tree. */
public final class StateHasher {
    /** A finished subtree, and the bit at which it splits from the one before it. */
    @SuppressWarnings("ArrayRecordComponent")
    private record LeftPart(Hash hash, byte[] firstName, int splitBit) {}

    /** The bits rise towards the top, so there are no more entries than a name has bits. */
    private final Deque<LeftPart> edge = new ArrayDeque<>();

    private byte @Nullable [] previous;

    /** Throws {@link MalformedException} unless the name is above the one before. */
    public void add(Leaf leaf) {
        if (previous != null && Arrays.compareUnsigned(previous, leaf.key()) >= 0) {
            throw new MalformedException("a state's names are out of order");
        }
        int bit = previous == null ? -1 : Tree.firstDifference(previous, leaf.key());
        joinBelow(bit);
        edge.push(new LeftPart(leaf.hash(), leaf.key(), bit));
        previous = leaf.key();
    }

    /** The hash of the state. No segment may be added afterwards. */
    public Hash finish() {
        joinBelow(-1);
        return edge.isEmpty() ? Hash.ZERO : edge.element().hash();
    }

    private void joinBelow(int bit) {
        while (edge.size() > 1 && edge.element().splitBit() > bit) {
            LeftPart right = edge.pop();
            LeftPart left = edge.pop();
            edge.push(new LeftPart(
                    Hash.ofBranch(left.hash(), right.hash(), right.firstName()), left.firstName(), left.splitBit()));
        }
    }
}
