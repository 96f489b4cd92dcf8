package io.stillframe.internal.json;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Reason;
import java.util.Arrays;
import java.util.Locale;
import java.util.function.Consumer;

/**
 * A strict reader of RFC 8259 that returns values as the bytes they were written in, without white space.
 *
 * <p>Jackson cannot do this job: it accepts overlong UTF-8, loses the spelling of escapes, and keeps every key in a
 * table whose contents an attacker could choose. This reader allocates nothing but its result, and takes linear time.
 * It fails with a {@link StillframeException} that names the cause and the place, and is safe to print.
 */
public final class JsonReader {
    private static final int END = -1;
    private static final int MAX_STRING_BYTES = 4096;

    private final byte[] text;
    private int at;
    private int spaces;

    /** Reads UTF-8 with no byte-order mark. */
    public JsonReader(byte[] text) {
        this.text = text;
    }

    /** Reads UTF-8 or UTF-16, with or without a byte-order mark. */
    public static JsonReader ofAnyEncoding(byte[] text) {
        return new JsonReader(Encodings.toUtf8(text));
    }

    /** Reads any value. If it is the whole text and already compact, the result is that same array. */
    public byte[] value(int maxBytes, int maxDepth) {
        peek();
        int start = at;
        spaces = 0;
        skipValue(0, maxDepth);
        int length = at - start - spaces;
        if (length > maxBytes) {
            throw new StillframeException(
                    Reason.TOO_LARGE,
                    "the value " + place(start) + " has " + length + " bytes as compact UTF-8; the limit is "
                            + maxBytes);
        }
        if (spaces > 0) {
            return compact(start, length);
        }
        return length == text.length ? text : Arrays.copyOfRange(text, start, at);
    }

    /** Reads an object. The consumer gets each key, and must read its value. */
    public void object(Consumer<String> field) {
        for (boolean more = open('{', '}'); more; more = next('}')) {
            String key = string();
            expect(':');
            field.accept(key);
        }
    }

    /** Reads an array. The task must read one element. */
    public void array(Runnable element) {
        for (boolean more = open('[', ']'); more; more = next(']')) {
            element.run();
        }
    }

    /** Reads a short string, such as a key or a name. */
    public String string() {
        return string(MAX_STRING_BYTES);
    }

    /** Reads a string that takes at most so many bytes as it is written. */
    public String string(int maxBytes) {
        peek();
        int start = at;
        skipString();
        if (at - start > maxBytes) {
            at = start;
            throw invalid("a string that is far too long");
        }
        return unescape(new String(text, start + 1, at - start - 2, UTF_8));
    }

    /** Reads a whole number that is not negative and has at most 18 digits. */
    public long natural() {
        int first = peek();
        int start = at;
        if (isDigit(first)) {
            skipNumber();
        }
        String number = new String(text, start, Math.min(at - start, 19), UTF_8);
        if (number.isEmpty() || number.length() > 18 || !number.chars().allMatch(JsonReader::isDigit)) {
            at = start;
            throw invalid("expected a whole number from 0, of at most 18 digits,");
        }
        return Long.parseLong(number);
    }

    /** Whether the next value is a string. */
    public boolean atString() {
        return peek() == '"';
    }

    public boolean bool() {
        int first = peek();
        if (first != 't' && first != 'f') {
            throw expected("true or false");
        }
        skipWord(first == 't' ? "true" : "false");
        return first == 't';
    }

    /** Checks that nothing but white space is left. */
    public void end() {
        if (peek() != END) {
            throw invalid("trailing text after the JSON value");
        }
    }

    /** A failure at the place that the reader has reached. */
    public StillframeException invalid(String cause) {
        return new StillframeException(Reason.INVALID, cause + " " + place(at));
    }

    private void skipValue(int depth, int maxDepth) {
        int first = peek();
        if (depth == maxDepth && (first == '{' || first == '[')) {
            throw invalid("the value is nested deeper than the limit of " + maxDepth);
        }
        switch (first) {
            case '{' -> {
                for (boolean more = open('{', '}'); more; more = next('}')) {
                    skipString();
                    expect(':');
                    skipValue(depth + 1, maxDepth);
                }
            }
            case '[' -> {
                for (boolean more = open('[', ']'); more; more = next(']')) {
                    skipValue(depth + 1, maxDepth);
                }
            }
            case '"' -> skipString();
            case 't' -> skipWord("true");
            case 'f' -> skipWord("false");
            case 'n' -> skipWord("null");
            case '-', '0', '1', '2', '3', '4', '5', '6', '7', '8', '9' -> skipNumber();
            default -> throw expected("a JSON value");
        }
    }

    private boolean open(char opening, char closing) {
        expect(opening);
        peek();
        return !take(closing);
    }

    private boolean next(char closing) {
        int c = peek();
        if (c != ',' && c != closing) {
            throw expected("',' or '" + closing + "'");
        }
        at++;
        return c == ',';
    }

    private void skipString() {
        expect('"');
        while (true) {
            int plain = at;
            while (plain < text.length && text[plain] >= ' ' && text[plain] != '"' && text[plain] != '\\') {
                plain++;
            }
            at = plain;
            int c = current();
            if (take('"')) {
                return;
            } else if (take('\\')) {
                skipEscape();
            } else if (c >= 0x80) {
                at += characterLength();
            } else {
                throw expected(
                        c == END ? "the string's closing quote" : "control characters in a string to be escaped");
            }
        }
    }

    private void skipEscape() {
        if (take('u')) {
            for (int i = 0; i < 4; i++, at++) {
                if (Character.digit(current(), 16) < 0) {
                    throw expected("four hex digits after \\u");
                }
            }
        } else if ("\"\\/bfnrt".indexOf(current()) >= 0) {
            at++;
        } else {
            throw expected("one of \" \\ / b f n r t u after a backslash");
        }
    }

    private void skipNumber() {
        take('-');
        if (!take('0')) {
            skipDigits();
        } else if (isDigit(current())) {
            throw invalid("a number has a leading zero");
        }
        if (take('.')) {
            skipDigits();
        }
        if (take('e') || take('E')) {
            if (!take('+')) {
                take('-');
            }
            skipDigits();
        }
    }

    private void skipDigits() {
        if (!isDigit(current())) {
            throw expected("a digit");
        }
        while (isDigit(current())) {
            at++;
        }
    }

    private void skipWord(String word) {
        for (int i = 0; i < word.length(); i++) {
            if (!take(word.charAt(i))) {
                at -= i;
                throw expected("a JSON value");
            }
        }
    }

    private void expect(char c) {
        peek();
        if (!take(c)) {
            throw expected(c == '"' ? "a string in double quotes" : "'" + c + "'");
        }
    }

    private boolean take(char c) {
        if (current() != c) {
            return false;
        }
        at++;
        return true;
    }

    /** The next byte after any white space. */
    private int peek() {
        while (isSpace(current())) {
            at++;
            spaces++;
        }
        return current();
    }

    private int current() {
        return at < text.length ? text[at] & 0xff : END;
    }

    private int characterLength() {
        int length = Encodings.characterLength(text, at);
        if (length == 0) {
            throw invalid(String.format(Locale.ROOT, "the text is not valid UTF-8: byte 0x%02X", current()));
        }
        return length;
    }

    private byte[] compact(int start, int length) {
        byte[] compact = new byte[length];
        boolean inString = false;
        for (int from = start, to = 0; to < length; from++) {
            byte b = text[from];
            if (inString || !isSpace(b)) {
                compact[to++] = b;
            }
            if (b == '\\') {
                compact[to++] = text[++from];
            }
            inString ^= b == '"';
        }
        return compact;
    }

    private StillframeException expected(String what) {
        int c = current();
        if (c == END) {
            return invalid("expected " + what + " but the text " + (text.length == 0 ? "is empty" : "ends"));
        }
        int found = c < 0x80 ? c : new String(text, at, characterLength(), UTF_8).codePointAt(0);
        return invalid("expected " + what + " but found " + shown(found));
    }

    private static String shown(int c) {
        if (c <= ' ' || Character.isISOControl(c)) {
            return String.format(Locale.ROOT, "U+%04X", c);
        }
        return c < 0x7f ? "'" + (char) c + "'" : Printable.character(c);
    }

    /** Lines and characters rather than bytes, so that the place is right in whichever encoding the text came. */
    private String place(int offset) {
        int line = 1;
        int column = 1;
        for (int i = 0; i < offset; i++) {
            if (text[i] == '\n') {
                line++;
                column = 1;
            } else if (!Encodings.continues(text[i])) {
                column++;
            }
        }
        return "at line " + line + ", column " + column;
    }

    private static String unescape(String escaped) {
        StringBuilder plain = new StringBuilder(escaped.length());
        for (int i = 0; i < escaped.length(); i++) {
            char c = escaped.charAt(i);
            if (c != '\\') {
                plain.append(c);
            } else if (escaped.charAt(++i) == 'u') {
                plain.append((char) Integer.parseInt(escaped, i + 1, i + 5, 16));
                i += 4;
            } else {
                plain.append("\"\\/\b\f\n\r\t".charAt("\"\\/bfnrt".indexOf(escaped.charAt(i))));
            }
        }
        return plain.toString();
    }

    private static boolean isDigit(int c) {
        return c >= '0' && c <= '9';
    }

    private static boolean isSpace(int c) {
        return c <= ' ' && (c == ' ' || c == '\n' || c == '\r' || c == '\t');
    }
}
