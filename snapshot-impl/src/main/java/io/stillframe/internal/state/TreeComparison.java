package io.stillframe.internal.state;

import java.util.ArrayDeque;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/** Walks the places where two trees differ, in order of names. Shared subtrees cost nothing. */
abstract class TreeComparison {
    private record Pair(@Nullable Tree old, @Nullable Tree now) {}

    private final Deque<Pair> ahead = new ArrayDeque<>();

    /** Says whether to go on into one more branch. */
    boolean enterBranch() {
        return true;
    }

    abstract void put(Leaf leaf, @Nullable Leaf replaced);

    abstract void remove(Leaf leaf);

    /** It does not recurse, as a path can be too long for a thread's stack. */
    final void compare(@Nullable Tree old, @Nullable Tree now) {
        push(old, now);
        while (!ahead.isEmpty()) {
            Pair pair = ahead.pop();
            visit(pair.old(), pair.now());
        }
    }

    @SuppressWarnings("ReferenceEquality") // Comparing addresses avoids a read from memory.
    private void push(@Nullable Tree old, @Nullable Tree now) {
        if (old != now) {
            ahead.push(new Pair(old, now));
        }
    }

    @SuppressWarnings("ReferenceEquality") // As above.
    private void visit(@Nullable Tree old, @Nullable Tree now) {
        int bit = Math.min(
                old == null ? Integer.MAX_VALUE : old.sharedBits(), now == null ? Integer.MAX_VALUE : now.sharedBits());
        if (old != null && now != null) {
            if (old.hash().equals(now.hash())) {
                return;
            }
            bit = old.first() == now.first()
                    ? bit
                    : Math.min(
                            bit,
                            Tree.firstDifference(old.first().key(), now.first().key()));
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
