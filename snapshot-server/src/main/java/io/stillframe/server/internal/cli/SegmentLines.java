package io.stillframe.server.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.StillframeException;
import io.stillframe.internal.json.JsonReader;
import io.stillframe.internal.json.Printable;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.trust.Limits;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.PushbackInputStream;
import java.io.Reader;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Reads what {@code export} writes, in UTF-8 or, as Windows tools redirect it, UTF-16. */
final class SegmentLines {
    /** A name as text, the same as JSON, and a compact value. */
    @SuppressWarnings("ArrayRecordComponent")
    record SegmentLine(String name, byte[] quotedName, byte[] value) {}

    private final String source;
    private final Reader in;
    private final Limits limits;
    private final char[] buffer = new char[1 << 14];
    private int at;
    private int end;
    private long number;

    SegmentLines(String source, InputStream bytes, Limits limits) throws IOException {
        PushbackInputStream start = new PushbackInputStream(bytes, 2);
        byte[] two = start.readNBytes(2);
        start.unread(two);
        // The text begins with ASCII or a byte-order mark.
        Charset charset = two.length < 2
                ? UTF_8
                : two[0] == 0 || two[0] == (byte) 0xfe
                        ? StandardCharsets.UTF_16BE
                        : two[1] == 0 || two[1] == (byte) 0xfe ? StandardCharsets.UTF_16LE : UTF_8;
        this.source = source;
        this.in = new InputStreamReader(start, charset.newDecoder());
        this.limits = limits;
    }

    /** The next segment, or null at the end. A failure names the line. */
    @Nullable
    SegmentLine next() throws IOException {
        try {
            for (String line = line(); line != null; line = line()) {
                String text = line.startsWith("\ufeff") ? line.substring(1) : line;
                if (!text.isBlank()) {
                    return parse(new JsonReader(text.getBytes(UTF_8)));
                }
            }
            return null;
        } catch (CharacterCodingException e) {
            throw new IOException(source + " is not text in UTF-8 or UTF-16, at line " + number + " or later", e);
        } catch (StillframeException e) {
            throw new IOException(
                    source + ", line " + number + ": "
                            + String.valueOf(e.getMessage()).replace("at line 1, column", "at column"),
                    e);
        }
    }

    private SegmentLine parse(JsonReader json) {
        Map<String, byte[]> fields = new HashMap<>();
        json.object(key -> {
            byte[] value = switch (key) {
                case "value" -> json.value(limits.valueBytes(), limits.valueDepth());
                case "object", "version" -> json.value(8 * Names.MAX_LENGTH, 1);
                default ->
                    throw json.invalid(
                            "expected object, version or value but found the key \"" + Printable.of(key) + "\"");
            };
            if (fields.put(key, value) != null) {
                throw json.invalid("\"" + key + "\" is given twice");
            }
        });
        json.end();
        byte[] name = fields.get("object");
        byte[] value = fields.get("value");
        if (name == null || name[0] != '"' || value == null) {
            throw new StillframeException(
                    StillframeException.Reason.INVALID, "a line needs \"object\", which is a string, and \"value\"");
        }
        return new SegmentLine(Names.check(new JsonReader(name).string()), name, value);
    }

    private @Nullable String line() throws IOException {
        // Leaves room for white space in a value.
        int longest = 2 * limits.valueBytes() + (1 << 16);
        number++;
        StringBuilder line = new StringBuilder();
        while (line.length() <= longest) {
            if (at == end) {
                at = 0;
                end = Math.max(0, in.read(buffer));
                if (end == 0) {
                    return line.isEmpty() ? null : line.toString();
                }
            }
            char next = buffer[at++];
            if (next == '\n') {
                return line.toString();
            }
            line.append(next);
        }
        throw new StillframeException(
                StillframeException.Reason.TOO_LARGE,
                "it is far longer than a value may be, which is " + limits.valueBytes() + " bytes");
    }
}
