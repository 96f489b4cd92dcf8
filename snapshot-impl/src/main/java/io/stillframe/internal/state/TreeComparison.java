package io.stillframe.internal.state;

import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Walks the places where two trees differ, in order of names. Shared subtrees cost nothing. */
abstract class TreeComparison {
    /** Says whether to go on into one more branch. */
    boolean enterBranch() {
        return true;
    }

    abstract void put(Leaf leaf, @Nullable Leaf replaced);

    abstract void remove(Leaf leaf);

    @SuppressWarnings("ReferenceEquality") // Comparing addresses first avoids a read from memory.
    final void compare(@Nullable Tree old, @Nullable Tree now) {
        if (old == now) {
            return;
        }
        if (old == null || now == null) {
            forEach(old, this::remove);
            forEach(now, leaf -> put(leaf, null));
            return;
        }
        if (old.hash().equals(now.hash())) {
            return;
        }
        int top = Math.min(old.sharedBits(), now.sharedBits());
        int split = old.first() == now.first()
                ? Integer.MAX_VALUE
                : Tree.firstDifference(old.first().key(), now.first().key());
        int bit = Math.min(top, split);
        if (bit == Integer.MAX_VALUE) {
            put(now.first(), old.first());
        } else if (enterBranch()) {
            compare(old.half(bit, false), now.half(bit, false));
            compare(old.half(bit, true), now.half(bit, true));
        }
    }

    private void forEach(@Nullable Tree tree, Consumer<Leaf> action) {
        if (tree instanceof Leaf leaf) {
            action.accept(leaf);
        } else if (tree instanceof Branch branch && enterBranch()) {
            forEach(branch.left(), action);
            forEach(branch.right(), action);
        }
    }
}
