package io.stillframe.internal.storage;

import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.trust.Limits;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** Measures one member's segments in the terms of the {@link Limits}. */
public final class StateSize {
    private long segments;
    private long bytes;
    private int largest;
    private int deepest;

    public void add(Leaf leaf) {
        segments++;
        bytes += leaf.bytes();
        largest = Math.max(largest, leaf.value().length);
        deepest = Math.max(deepest, depth(leaf.value()));
    }

    public long segments() {
        return segments;
    }

    /** What the segments count towards their owner's quota. */
    public long bytes() {
        return bytes;
    }

    /** Which limits the segments are over, and what those would have to be; or null if they are within all. */
    public @Nullable String excess(Limits limits) {
        StringJoiner over = new StringJoiner(" and ");
        note(over, "stateBytes", bytes, limits.stateBytes());
        note(over, "valueBytes", largest, limits.valueBytes());
        note(over, "valueDepth", deepest, limits.valueDepth());
        return over.length() == 0 ? null : over.toString();
    }

    private static void note(StringJoiner over, String limit, long needed, long allowed) {
        if (needed > allowed) {
            over.add(limit + " of at least " + needed + " (it is " + allowed + ")");
        }
    }

    private static int depth(byte[] json) {
        if (json.length == 0 || (json[0] != '[' && json[0] != '{')) {
            return 0;
        }
        int deepest = 0;
        int depth = 0;
        boolean inString = false;
        for (int at = 0; at < json.length; at++) {
            switch (json[at]) {
                case '\\' -> at++;
                case '"' -> inString = !inString;
                case '[', '{' -> depth += inString ? 0 : 1;
                case ']', '}' -> depth -= inString ? 0 : 1;
                default -> {}
            }
            deepest = Math.max(deepest, depth);
        }
        return deepest;
    }
}
