package io.stillframe.internal.state;

import io.stillframe.internal.wire.MalformedException;

/** An inner node: the names on its left have a zero at its bit, and those on its right a one. */
public final class Branch extends Tree {
    private final Tree left;
    private final Tree right;

    private final int bit;
    private final long newest;
    private final long bytes;

    Branch(Tree left, Tree right, int bit) {
        super(left.firstKey());
        this.left = left;
        this.right = right;

        this.bit = bit;
        this.newest = Math.max(left.newest(), right.newest());
        this.bytes = left.bytes() + right.bytes();
    }

    /** Joins two trees that a peer says are siblings; throws {@link MalformedException} if they cannot be. */
    public static Branch of(Tree left, Tree right) {
        int bit = firstDifference(left.firstKey(), right.firstKey());
        if (bit >= left.sharedBits() || bit >= right.sharedBits() || bit(left.firstKey(), bit)) {
            throw new MalformedException("a state's names are out of order");
        }
        return new Branch(left, right, bit);
    }

    public Tree left() {
        return left;
    }

    public Tree right() {
        return right;
    }

    /** The side where a name belongs. */
    public Tree toward(byte[] name) {
        return bit(name, bit) ? right : left;
    }

    /** This branch with the side where a name belongs replaced. */
    Branch replace(byte[] name, Tree child) {
        return bit(name, bit) ? new Branch(left, child, bit) : new Branch(child, right, bit);
    }

    @Override
    public long newest() {
        return newest;
    }

    @Override
    public long bytes() {
        return bytes;
    }

    @Override
    public int sharedBits() {
        return bit;
    }
}
