package io.stillframe;

import java.util.Objects;
import java.util.OptionalLong;
import org.jspecify.annotations.Nullable;

/**
 * One entry of {@link Stillframe#updateAll}, such as {@code Update.set("stock", 12).ifVersion(7)}.
 *
 * @param object the object's name
 * @param value the new value, where null stands for JSON's {@code null}
 * @param deletes whether the segment is emptied instead
 * @param expectedVersion the version that the segment must have, if any
 */
public record Update(String object, @Nullable Object value, boolean deletes, OptionalLong expectedVersion) {
    /** Refuses an entry that both sets and deletes. */
    public Update {
        Objects.requireNonNull(object, "object");
        Objects.requireNonNull(expectedVersion, "expectedVersion");
        if (deletes && value != null) {
            throw new IllegalArgumentException("a delete has no value");
        }
    }

    /** Sets this member's segment of an object. */
    public static Update set(String object, @Nullable Object value) {
        return new Update(object, value, false, OptionalLong.empty());
    }

    /** Empties this member's segment of an object. */
    public static Update delete(String object) {
        return new Update(object, null, true, OptionalLong.empty());
    }

    /** This entry, on condition that the segment has the given version, which is 0 for an empty one. */
    public Update ifVersion(long version) {
        return new Update(object, value, deletes, OptionalLong.of(version));
    }
}
