package io.stillframe.internal.history;

/**
 * One entry of a recorded write.
 *
 * @param value stands for the JSON value; no two writes may give one segment the same
 * @param ifVersion the version that the segment must have (0 when empty), or a negative number for any
 */
public record Entry(String object, boolean deletes, long value, long ifVersion) {
    public static Entry put(String object, long value) {
        return new Entry(object, false, value, -1);
    }

    public static Entry delete(String object) {
        return new Entry(object, true, 0, -1);
    }

    /** This entry, made conditional. */
    public Entry onlyIf(long version) {
        return new Entry(object, deletes, value, version);
    }

    boolean conditional() {
        return ifVersion >= 0;
    }

    @Override
    public String toString() {
        return (deletes ? "delete " + object : object + "=" + value)
                + (conditional() ? " if version " + ifVersion : "");
    }
}
