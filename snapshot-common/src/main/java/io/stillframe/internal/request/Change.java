package io.stillframe.internal.request;

import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One entry of an atomic write to this member's own segments.
 *
 * @param name a legal name
 * @param value compact UTF-8 JSON that was checked against the limits, or null to empty the segment
 * @param ifVersion the version that the segment must have (0 when empty), or {@link #ANY_VERSION}
 * @param condition what else the segment's version must satisfy, if anything
 */
@SuppressWarnings("ArrayRecordComponent") // Values are shared, never copied or compared.
public record Change(
        String name,
        byte @Nullable [] value,
        long ifVersion,
        @Nullable Condition condition) {
    public static final long ANY_VERSION = -1;

    /** Versions stay below this, so that JavaScript reads them exactly. */
    public static final long VERSION_LIMIT = 1L << 53;

    /** A version must be among these, or else must not be. */
    public record Condition(Set<Long> versions, boolean among) {
        public boolean allows(long version) {
            return versions.contains(version) == among;
        }
    }

    public Change(String name, byte @Nullable [] value, long ifVersion) {
        this(name, value, ifVersion, null);
    }
}
