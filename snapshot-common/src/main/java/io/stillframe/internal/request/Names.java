package io.stillframe.internal.request;

import io.stillframe.StillframeException;
import io.stillframe.internal.json.Printable;
import java.nio.charset.StandardCharsets;
import java.util.Comparator;
import java.util.HexFormat;

/** The rule for the names of objects: 1 to 200 bytes of well-formed UTF-8 without control characters. */
public final class Names {
    /** In bytes of UTF-8. */
    public static final int MAX_LENGTH = 200;

    /** The order of the names' bytes. That of {@link String} differs for characters above U+FFFF. */
    public static final Comparator<String> ORDER = Names::compare;

    private static final HexFormat HEX = HexFormat.of().withUpperCase();

    private Names() {}

    /** Returns a legal name; otherwise throws {@link StillframeException}, with a message that is safe to print. */
    public static String check(String name) {
        long bytes = 0;
        for (int i = 0, position = 1; i < name.length(); position++) {
            int c = name.codePointAt(i);
            boolean half = c >= Character.MIN_SURROGATE && c <= Character.MAX_SURROGATE;
            if (half || Character.isISOControl(c)) {
                throw invalid("a name has no " + (half ? "half of a surrogate pair" : "control characters")
                        + ", but character " + position + " is " + Printable.character(c));
            }
            bytes += c < 0x80 ? 1 : c < 0x800 ? 2 : c < 0x10000 ? 3 : 4;
            i += Character.charCount(c);
        }
        if (bytes == 0 || bytes > MAX_LENGTH) {
            throw invalid("a name has 1 to " + MAX_LENGTH + " bytes of UTF-8, not " + bytes);
        }
        return name;
    }

    /** Percent-encodes a name or a prefix, for a path or a query. A slash is encoded too. */
    public static String encode(String name) {
        if (name.equals(".") || name.equals("..")) {
            return "%2E".repeat(name.length());
        }
        StringBuilder out = new StringBuilder(name.length());
        for (byte b : name.getBytes(StandardCharsets.UTF_8)) {
            if ((b >= 'a' && b <= 'z') || (b >= 'A' && b <= 'Z') || (b >= '0' && b <= ':') || ".-_~".indexOf(b) >= 0) {
                out.append((char) b);
            } else {
                out.append('%').append(HEX.toHexDigits(b));
            }
        }
        return out.toString();
    }

    private static int compare(String a, String b) {
        for (int i = 0; i < Math.min(a.length(), b.length()); i++) {
            if (a.charAt(i) != b.charAt(i)) {
                return rank(a.charAt(i)) - rank(b.charAt(i));
            }
        }
        return a.length() - b.length();
    }

    private static int rank(char unit) {
        return Character.isSurrogate(unit) ? unit + 0x10000 : unit;
    }

    private static StillframeException invalid(String message) {
        return new StillframeException(StillframeException.Reason.INVALID, message);
    }
}
