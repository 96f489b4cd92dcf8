package io.stillframe.internal.state;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * A node of an immutable crit-bit tree of segments, with a Merkle hash.
 *
 * <p>A branch splits its names at the first bit where they differ. So the shape, and with it the hash, depends only on
 * the content and never on the order of writes; names are in order; and no choice of names makes a path longer than a
 * name has bits.
 */
public abstract sealed class Tree permits Leaf, Branch {
    // Computed on demand, so that a batch hashes the top of the tree once. A state is hashed before another thread
    // sees it.
    private @Nullable Hash hash;

    public final Hash hash() {
        Hash known = hash;
        return known != null ? known : hashFromBelow();
    }

    /** It does not recurse, as a path can be too long for a thread's stack. */
    private Hash hashFromBelow() {
        Deque<Tree> path = null;
        Tree at = this;
        while (true) {
            Tree unhashed = at instanceof Branch branch ? firstUnhashed(branch.left(), branch.right()) : null;
            if (unhashed != null) {
                path = path == null ? new ArrayDeque<>() : path;
                path.push(at);
                at = unhashed;
                continue;
            }
            Hash computed = at.computeHash();
            at.hash = computed;
            if (path == null || path.isEmpty()) {
                return computed;
            }
            at = path.pop();
        }
    }

    private static @Nullable Tree firstUnhashed(Tree left, Tree right) {
        return left.hash == null ? left : right.hash == null ? right : null;
    }

    abstract Hash computeHash();

    /** The segment with the lowest name. */
    public abstract Leaf first();

    /** The highest version of any segment. */
    public abstract long newest();

    /** What the segments count towards their owner's quota. */
    public abstract long bytes();

    /** How many leading bits all the names share. */
    public abstract int sharedBits();

    /** The part of a tree whose names have this value at a bit, given that they agree on all bits before it. */
    static @Nullable Tree half(@Nullable Tree tree, int bit, boolean value) {
        if (tree instanceof Branch branch && branch.sharedBits() == bit) {
            return value ? branch.right() : branch.left();
        }
        return tree != null && bit(tree.first().key(), bit) == value ? tree : null;
    }

    /** A name's bit, as if zeros followed it. No name holds a zero byte, so a prefix sorts first. */
    static boolean bit(byte[] name, int index) {
        return index >> 3 < name.length && (name[index >> 3] & (0x80 >> (index & 7))) != 0;
    }

    /** The first bit where two names differ, or the largest int if they are equal. */
    public static int firstDifference(byte[] a, byte[] b) {
        int at = Arrays.mismatch(a, b);
        if (at < 0) {
            return Integer.MAX_VALUE;
        }
        int difference = (at < a.length ? a[at] : 0) ^ (at < b.length ? b[at] : 0);
        return at * 8 + Integer.numberOfLeadingZeros(difference & 0xff) - 24;
    }
}
