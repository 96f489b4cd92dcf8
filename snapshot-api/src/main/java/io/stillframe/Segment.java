package io.stillframe;

import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/**
 * One member's part of an object. Another member may write any JSON at all, so a segment that does not fit your type
 * is {@link Unreadable}, and affects neither the scan nor the other segments.
 *
 * @param <T> the type that the value is read as
 */
public sealed interface Segment<T> {
    /** The member that owns it. */
    int member();

    /** The owner's timestamp when it wrote the value, or 0 if the segment is empty. */
    long version();

    /** The value, or null for JSON's {@code null}. Throws {@link NoSuchElementException} if empty or unreadable. */
    @Nullable
    T value();

    /** The value, or the fallback if the segment is empty, unreadable or JSON's {@code null}. */
    default T orElse(T fallback) {
        T value = this instanceof Present ? value() : null;
        return value == null ? fallback : value;
    }

    /** Whether its owner never wrote it, or deleted it. */
    default boolean isEmpty() {
        return this instanceof Empty;
    }

    /**
     * A segment that holds nothing, not even {@code null}.
     *
     * @param <T> the type that was asked for
     * @param member the owner
     */
    record Empty<T>(int member) implements Segment<T> {
        @Override
        public long version() {
            return 0;
        }

        @Override
        public T value() {
            throw new NoSuchElementException("member " + member + "'s segment is empty");
        }
    }

    /**
     * A segment with a value of your type.
     *
     * @param <T> the type that was asked for
     * @param member the owner
     * @param version the owner's timestamp at the write
     * @param value the value, or null for JSON's {@code null}
     * @param json the value exactly as it is stored
     */
    record Present<T>(int member, long version, @Nullable T value, String json) implements Segment<T> {}

    /**
     * A segment whose JSON does not fit your type.
     *
     * @param <T> the type that was asked for
     * @param member the owner
     * @param version the owner's timestamp at the write
     * @param json the value exactly as it is stored
     * @param reason why it does not fit, on one short line that is safe to print
     */
    record Unreadable<T>(int member, long version, String json, String reason) implements Segment<T> {
        @Override
        public T value() {
            throw new NoSuchElementException("member " + member + "'s segment is unreadable: " + reason);
        }
    }
}
