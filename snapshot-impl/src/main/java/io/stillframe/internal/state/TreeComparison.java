package io.stillframe.internal.state;

import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Walks the places where two trees differ, in order of names. Shared subtrees cost nothing. */
abstract class TreeComparison {
    /** A stack of the pairs of subtrees that are yet to be compared. */
    private @Nullable Tree[] ahead = new Tree[64];

    private int size;

    /** Says whether to go on into one more branch. */
    boolean enterBranch() {
        return true;
    }

    abstract void put(Leaf leaf, @Nullable Leaf replaced);

    abstract void remove(Leaf leaf);

    /** It does not recurse, as a path can be too long for a thread's stack. */
    final void compare(@Nullable Tree old, @Nullable Tree now) {
        push(old, now);
        while (size > 0) {
            size -= 2;
            visit(ahead[size], ahead[size + 1]);
        }
    }

    @SuppressWarnings("ReferenceEquality") // Comparing addresses avoids a read from memory.
    private void push(@Nullable Tree old, @Nullable Tree now) {
        if (old != now) {
            ahead = size < ahead.length ? ahead : Arrays.copyOf(ahead, 2 * size);
            ahead[size++] = old;
            ahead[size++] = now;
        }
    }

    @SuppressWarnings("ReferenceEquality") // As above.
    private void visit(@Nullable Tree old, @Nullable Tree now) {
        int bit = Math.min(
                old == null ? Integer.MAX_VALUE : old.sharedBits(), now == null ? Integer.MAX_VALUE : now.sharedBits());
        if (old != null && now != null) {
            if (old.hasSameHash(now)) {
                return;
            }
            bit = old.firstKey() == now.firstKey()
                    ? bit
                    : Math.min(bit, Tree.firstDifference(old.firstKey(), now.firstKey()));
        }
        if (bit == Integer.MAX_VALUE && now != null) {
            put(now.first(), old == null ? null : old.first());
        } else if (bit == Integer.MAX_VALUE && old != null) {
            remove(old.first());
        } else if (enterBranch()) {
            push(Tree.half(old, bit, true), Tree.half(now, bit, true));
            push(Tree.half(old, bit, false), Tree.half(now, bit, false));
        }
    }
}
