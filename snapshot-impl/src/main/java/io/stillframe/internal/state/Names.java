package io.stillframe.internal.state;

import io.stillframe.StillframeException;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import java.nio.charset.StandardCharsets;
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

    /** Reads a name that a peer supplied. */
    public static byte[] read(Reader in) {
        return checked(in.sized(MAX_LENGTH));
    }

    /** Returns a legal name; otherwise throws {@link MalformedException}. */
    public static byte[] checked(byte[] name) {
        boolean legal = name.length > 0 && name.length <= MAX_LENGTH;
        for (byte b : name) {
            legal &= legal(b);
        }
        if (!legal) {
            throw new MalformedException("an illegal name");
        }
        return name;
    }

    static byte[] bytes(String name) {
        return name.getBytes(StandardCharsets.US_ASCII);
    }

    private static boolean legal(int c) {
        return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= ':') || ".-_".indexOf(c) >= 0;
    }

    private static StillframeException invalid(String message) {
        return new StillframeException(StillframeException.Reason.INVALID, message);
    }
}
