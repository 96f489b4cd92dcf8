package io.stillframe.internal.epoch;

import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Reason;
import io.stillframe.internal.state.Names;
import io.stillframe.internal.trust.Limits;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One entry of an atomic write to this member's own segments.
 *
 * @param name a legal name
 * @param value compact UTF-8 JSON that was checked against the limits, or null to empty the segment
 * @param ifVersion the version that the segment must have (0 when empty), or {@link #ANY_VERSION}
 */
@SuppressWarnings("ArrayRecordComponent") // Values are shared, never copied or compared.
public record Change(String name, byte @Nullable [] value, long ifVersion) {
    public static final long ANY_VERSION = -1;

    /** Returns the size of a write that is within the limits; otherwise throws {@link StillframeException}. */
    static long check(List<Change> changes, Limits limits) {
        if (changes.isEmpty()) {
            throw new StillframeException(Reason.INVALID, "a batch needs at least one entry");
        }
        require(changes.size(), Limits.BATCH_ENTRIES, "a batch", "entries");
        Set<String> names = new HashSet<>();
        long bytes = 0;
        for (Change change : changes) {
            Names.check(change.name);
            if (changes.size() > 1 && !names.add(change.name)) {
                throw new StillframeException(Reason.INVALID, "a batch names " + change.name + " twice");
            }
            int valueBytes = change.value == null ? 0 : change.value.length;
            require(valueBytes, limits.valueBytes(), "a value", "bytes");
            bytes += change.name.length() + valueBytes;
        }
        require(bytes, Limits.BATCH_BYTES, "a batch", "bytes");
        return bytes;
    }

    private static void require(long size, long limit, String what, String unit) {
        if (size > limit) {
            throw new StillframeException(Reason.TOO_LARGE, what + " may have " + limit + " " + unit + ", not " + size);
        }
    }
}
