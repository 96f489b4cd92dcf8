package io.stillframe.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.Unpooled;
import io.stillframe.internal.json.JsonWriter;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.internal.buffer.BufferInternal;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The bytes of a reply, which any number of responses can share. Large values stay in the member's state and are sent
 * from there a piece at a time, so a slow reader costs one piece of memory however large its reply is.
 */
final class ResponseBody {
    private final List<byte[]> parts;
    private final int size;
    private final int copied;
    private @Nullable Buffer whole;

    private ResponseBody(List<byte[]> parts, int size, int copied) {
        this.parts = parts;
        this.size = size;
        this.copied = copied;
    }

    static ResponseBody of(byte[] bytes) {
        return new ResponseBody(List.of(bytes), bytes.length, bytes.length);
    }

    static ResponseBody of(String text) {
        return of(text.getBytes(UTF_8));
    }

    static ResponseBody json(JsonWriter.FieldWriter fields) {
        return of(JsonWriter.line(fields));
    }

    int size() {
        return size;
    }

    /** The memory that this body takes beyond the member's state. */
    int copiedBytes() {
        return copied;
    }

    /** A small body as one buffer. */
    Buffer whole() {
        if (whole == null) {
            whole = parts.size() == 1 ? BufferInternal.buffer(Unpooled.wrappedBuffer(parts.get(0))) : joined();
        }
        return whole;
    }

    private Buffer joined() {
        Buffer joined = Buffer.buffer(size);
        parts.forEach(joined::appendBytes);
        return joined;
    }

    /** This JSON object with one more field. Both it and the value end with a line break. */
    ResponseBody withField(String name, byte[] value) {
        List<byte[]> joined = new ArrayList<>(parts);
        byte[] last = joined.remove(joined.size() - 1);
        ByteArrayOutputStream tail = new ByteArrayOutputStream(last.length + name.length() + value.length + 3);
        tail.write(last, 0, last.length - 2);
        tail.writeBytes((",\"" + name + "\":").getBytes(UTF_8));
        tail.write(value, 0, value.length - 1);
        tail.write(last, last.length - 2, 2);
        joined.add(tail.toByteArray());
        int added = tail.size() - last.length;
        return new ResponseBody(joined, size + added, copied + added);
    }

    List<byte[]> parts() {
        return parts;
    }

    /** Joins text and stored values. After {@link #build} it is empty, and can be used again. */
    static final class Builder {
        private static final int SHARED_FROM = 8 << 10;

        private final List<byte[]> parts = new ArrayList<>();
        private byte[] tail = new byte[512];
        private int length;
        /** The bytes in the parts, and how many of those are shared. */
        private int cutBytes;

        private int shared;

        Builder text(String text) {
            return bytes(text.getBytes(UTF_8));
        }

        /** Adds bytes that nobody will change. */
        Builder bytes(byte[] bytes) {
            if (bytes.length >= SHARED_FROM) {
                cut();
                parts.add(bytes);
                cutBytes += bytes.length;
                shared += bytes.length;
            } else {
                makeRoom(bytes.length);
                System.arraycopy(bytes, 0, tail, length, bytes.length);
                length += bytes.length;
            }
            return this;
        }

        /** Adds a number that is not negative. */
        Builder number(long number) {
            int digits = 1;
            for (long rest = number; rest >= 10; rest /= 10) {
                digits++;
            }
            makeRoom(digits);
            long rest = number;
            for (int at = length + digits - 1; at >= length; at--) {
                tail[at] = (byte) ('0' + rest % 10);
                rest /= 10;
            }
            length += digits;
            return this;
        }

        /** Adds a name as a JSON string. */
        Builder name(String name) {
            makeRoom(name.length() + 2);
            for (int i = 0; i < name.length(); i++) {
                char c = name.charAt(i);
                if (c >= 0x80 || c == '"' || c == '\\') {
                    return text(escaped(name));
                }
                tail[length + 1 + i] = (byte) c;
            }
            tail[length] = '"';
            length += name.length() + 2;
            tail[length - 1] = '"';
            return this;
        }

        /** A name has no control characters, but some readers break lines at the two separators. */
        private static String escaped(String name) {
            return '"'
                    + name.replace("\\", "\\\\")
                            .replace("\"", "\\\"")
                            .replace("\u2028", "\\u2028")
                            .replace("\u2029", "\\u2029")
                    + '"';
        }

        int size() {
            return cutBytes + length;
        }

        ResponseBody build() {
            cut();
            ResponseBody body = new ResponseBody(
                    parts.size() == 1 ? List.of(parts.get(0)) : List.copyOf(parts), cutBytes, cutBytes - shared);
            parts.clear();
            cutBytes = 0;
            shared = 0;
            return body;
        }

        private void makeRoom(int bytes) {
            if (length + bytes > HttpLimits.PIECE_BYTES) {
                cut();
            }
            if (length + bytes > tail.length) {
                tail = Arrays.copyOf(tail, Math.max(length + bytes, Math.min(2 * tail.length, HttpLimits.PIECE_BYTES)));
            }
        }

        private void cut() {
            if (length > 0) {
                parts.add(Arrays.copyOf(tail, length));
                cutBytes += length;
                length = 0;
            }
        }
    }
}
