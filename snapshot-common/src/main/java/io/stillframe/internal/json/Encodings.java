package io.stillframe.internal.json;

import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Reason;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.util.Arrays;

/** Tells the encodings of JSON apart. A text starts with an ASCII character, so its first bytes are enough. */
final class Encodings {
    private Encodings() {}

    /** The text in UTF-8 with no byte-order mark. What claims to be UTF-8 is left for the reader to check. */
    static byte[] toUtf8(byte[] text) {
        if (text.length < 2 || (text[0] > 0 && text[1] != 0)) {
            return text;
        }
        int first = (text[0] & 0xff) << 8 | (text[1] & 0xff);
        if (text.length >= 4 && (first == 0 || (text[2] == 0 && text[3] == 0))) {
            throw invalid("the text is neither UTF-8 nor UTF-16: its first bytes look like UTF-32 or binary data");
        }
        if (first == 0xEFBB && text.length > 2 && text[2] == (byte) 0xBF) {
            return Arrays.copyOfRange(text, 3, text.length);
        }
        if (first == 0xFEFF || text[0] == 0) {
            return transcode(text, first == 0xFEFF ? 2 : 0, UTF_16BE);
        }
        if (first == 0xFFFE || text[1] == 0) {
            return transcode(text, first == 0xFFFE ? 2 : 0, UTF_16LE);
        }
        return text;
    }

    private static byte[] transcode(byte[] text, int start, Charset charset) {
        ByteBuffer in = ByteBuffer.wrap(text, start, text.length - start);
        CharBuffer out = CharBuffer.allocate(text.length / 2);
        if (charset.newDecoder().decode(in, out, true).isError()) {
            throw invalid("the text is not valid " + charset + ": half a character at byte offset " + in.position());
        }
        return out.flip().toString().getBytes(UTF_8);
    }

    /** The length of the multi-byte character at a place in UTF-8; 0 if it is cut, overlong, a surrogate or too high. */
    static int characterLength(byte[] text, int at) {
        int lead = text[at] & 0xff;
        int length = lead < 0xC2 || lead > 0xF4 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : 4;
        if (length == 0 || at + length > text.length) {
            return 0;
        }
        int second = text[at + 1] & 0xff;
        int lowest = lead == 0xE0 ? 0xA0 : lead == 0xF0 ? 0x90 : 0x80;
        int highest = lead == 0xED ? 0x9F : lead == 0xF4 ? 0x8F : 0xBF;
        boolean valid = second >= lowest && second <= highest;
        for (int i = 2; i < length; i++) {
            valid &= continues(text[at + i]);
        }
        return valid ? length : 0;
    }

    /** Whether a byte of UTF-8 is any but the first of its character. */
    static boolean continues(byte b) {
        return (b & 0xC0) == 0x80;
    }

    private static StillframeException invalid(String message) {
        return new StillframeException(Reason.INVALID, message);
    }
}
