package io.stillframe.internal.request;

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

    /** Versions stay below this, so that JavaScript reads them exactly. */
    public static final long VERSION_LIMIT = 1L << 53;
}
