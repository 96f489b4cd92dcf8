package io.stillframe.internal.json;

import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Makes someone else's text fit to stand in a message. */
public final class Printable {
    private static final int MAX_LENGTH = 400;

    private Printable() {}

    /** The start of a text, with everything but printable ASCII escaped. */
    public static String of(@Nullable String text) {
        String whole = String.valueOf(text);
        StringBuilder out = new StringBuilder();
        whole.chars()
                .limit(MAX_LENGTH)
                .forEach(c -> out.append(String.format(Locale.ROOT, c >= ' ' && c < 0x7f ? "%c" : "\\u%04X", c)));
        return out + (whole.length() > MAX_LENGTH ? "..." : "");
    }
}
