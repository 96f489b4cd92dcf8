package io.stillframe.internal.state;

/**
 * What work costs a member, in one unit for all kinds. The unit is the handling of one byte of a value: reading,
 * checking, hashing and syncing it, which takes about 8 ns.
 */
public final class Work {
    /** Passing through one branch in a search. */
    public static final long STEP = 4;

    /** Building one branch, or comparing two. */
    public static final long BRANCH = 32;

    /** Adding or removing one segment, in memory and on disk, apart from its bytes. */
    public static final long LEAF = 256;

    /** Receiving one frame, apart from its bytes. */
    public static final long FRAME = 2 << 10;

    /** Checking one signature. A good one takes half as long where the native library loads, and a bad one a third longer. */
    public static final long SIGNATURE = 12 << 10;

    private Work() {}

    /** Adding a segment. */
    public static long of(Leaf leaf) {
        return LEAF + leaf.key().length + leaf.value().length;
    }

    /** Reading and authenticating some bytes. */
    public static long ofReading(int bytes) {
        return bytes / 2;
    }
}
