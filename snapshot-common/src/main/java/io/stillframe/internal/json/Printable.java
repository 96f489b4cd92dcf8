package io.stillframe.internal.json;

import java.util.Locale;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/** Makes untrusted text safe to print, by writing dangerous characters as JSON escapes. */
public final class Printable {
    private static final int MAX_LENGTH = 400;

    private Printable() {}

    /** For quoting in an error message: the start of a text, with all that cannot be seen escaped. */
    public static String of(@Nullable String text) {
        String whole = String.valueOf(text);
        String start = whole.substring(0, Math.min(whole.length(), MAX_LENGTH));
        return escape(start, Printable::invisible, "\\u%04X") + (whole.length() > MAX_LENGTH ? "..." : "");
    }

    /**
     * For a terminal or a log: the whole text, in any script. It escapes only what could move the cursor, break the
     * line or change the direction of the text.
     */
    public static String line(String text) {
        return escape(text, Printable::controlsTheTerminal, "\\u%04x");
    }

    /** One character of a faulty input, with its code: {@code '\n' (U+000A)}. */
    public static String character(int c) {
        String shown = switch (c) {
            case '\n' -> "\\n";
            case '\r' -> "\\r";
            case '\t' -> "\\t";
            default -> of(Character.toString(c));
        };
        return String.format(Locale.ROOT, "'%s' (U+%04X)", shown, c);
    }

    private static boolean invisible(int c) {
        return switch (Character.getType(c)) {
            case Character.FORMAT, Character.PRIVATE_USE, Character.UNASSIGNED -> true;
            case Character.SPACE_SEPARATOR -> c != ' ';
            default -> controlsTheTerminal(c);
        };
    }

    private static boolean controlsTheTerminal(int c) {
        boolean separatorOrBidi = (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
        return Character.isISOControl(c) || separatorOrBidi || Character.getType(c) == Character.SURROGATE;
    }

    private static String escape(String text, IntPredicate unsafe, String format) {
        StringBuilder out = new StringBuilder(text.length());
        text.codePoints().forEach(c -> {
            if (unsafe.test(c)) {
                for (char unit : Character.toChars(c)) {
                    out.append(String.format(Locale.ROOT, format, (int) unit));
                }
            } else {
                out.appendCodePoint(c);
            }
        });
        return out.toString();
    }
}
