package io.stillframe.internal.trust;

/**
 * What a member may write. Every member checks every other's state against these, so all must use the same.
 *
 * @param valueBytes the size of one value, as compact UTF-8 JSON
 * @param valueDepth how deeply one value may nest
 * @param stateBytes the size of all of one member's segments, with a fixed overhead for each
 */
public record Limits(int valueBytes, int valueDepth, long stateBytes) {
    /** The names and values of one atomic write. It travels in one frame. */
    public static final int BATCH_BYTES = 4 << 20;
    /** The entries of one atomic write. */
    public static final int BATCH_ENTRIES = 10_000;

    public static final Limits DEFAULT = new Limits(1 << 20, 200, 256L << 20);

    public Limits {
        require("valueBytes", valueBytes, BATCH_BYTES / 2);
        require("valueDepth", valueDepth, 900);
        require("stateBytes", stateBytes, 1L << 30);
    }

    private static void require(String name, long value, long max) {
        if (value < 1 || value > max) {
            throw new IllegalArgumentException(name + " must be from 1 to " + max + ", not " + value);
        }
    }
}
