package io.stillframe.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.internal.json.JsonWriter;
import io.vertx.core.buffer.Buffer;
import java.io.ByteArrayOutputStream;
import java.util.ArrayList;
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
            whole = Buffer.buffer(size);
            parts.forEach(whole::appendBytes);
        }
        return whole;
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

    /** Joins text and stored values. */
    static final class Builder {
        private static final int SHARED_FROM = 8 << 10;

        private final List<byte[]> parts = new ArrayList<>(1);
        private final ByteArrayOutputStream tail = new ByteArrayOutputStream(1024);
        private int size;
        private int copied;

        Builder text(String text) {
            return bytes(text.getBytes(UTF_8));
        }

        /** Adds bytes that nobody will change. */
        Builder bytes(byte[] bytes) {
            size += bytes.length;
            if (bytes.length >= SHARED_FROM) {
                cut();
                parts.add(bytes);
            } else {
                copied += bytes.length;
                tail.writeBytes(bytes);
                if (tail.size() >= HttpLimits.PIECE_BYTES - SHARED_FROM) {
                    cut();
                }
            }
            return this;
        }

        int size() {
            return size;
        }

        ResponseBody build() {
            cut();
            return new ResponseBody(parts, size, copied);
        }

        private void cut() {
            if (tail.size() > 0) {
                parts.add(tail.toByteArray());
                tail.reset();
            }
        }
    }
}
