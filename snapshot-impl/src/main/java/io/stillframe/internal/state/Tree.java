package io.stillframe.internal.state;

import io.stillframe.internal.proof.Digests;
import io.stillframe.internal.request.Names;
import java.nio.ByteBuffer;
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
    private final byte[] firstKey;

    // The hash is computed on demand, so that a batch hashes the top of the tree once. It is kept in the node, as most
    // of the time of a write goes to reading nodes from memory.
    private volatile boolean hashed;
    private long a;
    private long b;
    private long c;
    private long d;

    Tree(byte[] firstKey) {
        this.firstKey = firstKey;
    }

    public final Hash hash() {
        requireHash();
        return new Hash(a, b, c, d);
    }

    final boolean hasSameHash(Tree other) {
        requireHash();
        other.requireHash();
        return a == other.a && b == other.b && c == other.c && d == other.d;
    }

    private void requireHash() {
        if (!hashed) {
            hashFromBelow();
        }
    }

    /** It does not recurse, as a path can be too long for a thread's stack. */
    private void hashFromBelow() {
        Deque<Tree> path = new ArrayDeque<>();
        ByteBuffer buffer = ByteBuffer.allocate(1 + 2 * Digests.BYTES + Names.MAX_LENGTH);
        for (Tree at = this; at != null; ) {
            if (at instanceof Branch branch) {
                Tree left = branch.left();
                Tree right = branch.right();
                if (!left.hashed || !right.hashed) {
                    path.push(at);
                    at = left.hashed ? right : left;
                    continue;
                }
                // As Digests.branch, but with no garbage: this is the most frequent hash of all.
                right.putHash(left.putHash(buffer.clear().put(Digests.BRANCH))).put(right.firstKey);
                Digests.replaceBySha256(buffer.array(), buffer.position());
                at.setHash(buffer);
            } else {
                Leaf leaf = (Leaf) at;
                at.setHash(ByteBuffer.wrap(Digests.segment(leaf.key(), leaf.version(), leaf.value())));
            }
            at = path.poll();
        }
    }

    private ByteBuffer putHash(ByteBuffer out) {
        return out.putLong(a).putLong(b).putLong(c).putLong(d);
    }

    private void setHash(ByteBuffer digest) {
        a = digest.getLong(0);
        b = digest.getLong(8);
        c = digest.getLong(16);
        d = digest.getLong(24);
        hashed = true;
    }

    /** The lowest name. */
    public final byte[] firstKey() {
        return firstKey;
    }

    /** The segment with the lowest name. */
    public final Leaf first() {
        Tree at = this;
        while (at instanceof Branch branch) {
            at = branch.left();
        }
        return (Leaf) at;
    }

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
        return tree != null && bit(tree.firstKey(), bit) == value ? tree : null;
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
