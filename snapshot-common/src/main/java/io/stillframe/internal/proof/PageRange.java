package io.stillframe.internal.proof;

import io.stillframe.internal.request.Names;
import org.jspecify.annotations.Nullable;

/**
 * The part of a selection that one page covers.
 *
 * @param from the first name, or null on the first page
 * @param before where the next page starts, or null on the last
 */
public record PageRange(@Nullable String from, @Nullable String before) {
    public static final PageRange WHOLE = new PageRange(null, null);

    public boolean contains(String name) {
        return (from == null || Names.ORDER.compare(from, name) <= 0)
                && (before == null || Names.ORDER.compare(name, before) < 0);
    }
}
