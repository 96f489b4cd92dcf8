package io.stillframe.internal.request;

import io.stillframe.StillframeException;
import java.util.Locale;

/** The rule for the names of objects. */
public final class Names {
    public static final int MAX_LENGTH = 200;

    private Names() {}

    /** Returns a legal name; otherwise throws {@link StillframeException}, with a message that is safe to print. */
    public static String check(String name) {
        if (name.isEmpty() || name.length() > MAX_LENGTH) {
            throw invalid("a name has 1 to " + MAX_LENGTH + " characters, not " + name.length());
        }
        for (int i = 0; i < name.length(); i++) {
            if (!legal(name.charAt(i))) {
                throw invalid(String.format(
                        Locale.ROOT,
                        "a name has only A-Z a-z 0-9 . _ : - but character %d is U+%04X",
                        i + 1,
                        name.codePointAt(i)));
            }
        }
        return name;
    }

    /** Whether a name may hold this character. */
    public static boolean legal(int c) {
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= ':') || ".-_".indexOf(c) >= 0;
    }

    private static StillframeException invalid(String message) {
        return new StillframeException(StillframeException.Reason.INVALID, message);
    }
}
