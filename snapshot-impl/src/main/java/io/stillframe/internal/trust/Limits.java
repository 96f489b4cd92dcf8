package io.stillframe.internal.trust;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Reason;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.request.Names;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * What a member may write. Every member checks every other's state against these, so all must use the same.
 *
 * @param valueBytes the size of one value, as compact UTF-8 JSON
 * @param valueDepth how deeply one value may nest
 * @param stateBytes the size of all of one member's segments, with a fixed overhead for each
 */
public record Limits(int valueBytes, int valueDepth, long stateBytes) {
    /** The names and values of one atomic write. */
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

    /** Returns the size of a write that is within the limits; otherwise throws {@link StillframeException}. */
    public long check(List<Change> changes) {
        if (changes.isEmpty()) {
            throw new StillframeException(Reason.INVALID, "a batch needs at least one entry");
        }
        requireWithin(changes.size(), BATCH_ENTRIES, "a batch", "entries");
        Set<String> names = new HashSet<>();
        for (Change change : changes) {
            Names.check(change.name());
            if (changes.size() > 1 && !names.add(change.name())) {
                throw new StillframeException(Reason.INVALID, "a batch names " + change.name() + " twice");
            }
            byte[] value = change.value();
            requireWithin(value == null ? 0 : value.length, valueBytes, "a value", "bytes");
        }
        long bytes = size(changes);
        requireWithin(bytes, BATCH_BYTES, "a batch", "bytes");
        return bytes;
    }

    /** The bytes of the names and values of a write. */
    public static long size(List<Change> changes) {
        long bytes = 0;
        for (Change change : changes) {
            byte[] value = change.value();
            bytes += change.name().getBytes(UTF_8).length + (value == null ? 0 : value.length);
        }
        return bytes;
    }

    private static void requireWithin(long size, long limit, String what, String unit) {
        if (size > limit) {
            throw new StillframeException(Reason.TOO_LARGE, what + " may have " + limit + " " + unit + ", not " + size);
        }
    }
}
