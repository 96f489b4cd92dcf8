package io.stillframe.server.internal.http;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.stillframe.internal.json.JsonWriter;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpServerResponse;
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

    static ResponseBody of(String ascii) {
        return of(ascii.getBytes(US_ASCII));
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

    /** Writes each piece once the socket has taken the one before. Fails if the connection closes first. */
    Future<Void> writeTo(HttpServerResponse response, Context context) {
        if (size <= HttpLimits.PIECE_BYTES) {
            return response.write(whole());
        }
        Promise<Void> written = Promise.promise();
        writeFrom(0, 0, response, context, written);
        return written.future();
    }

    private void writeFrom(int part, int offset, HttpServerResponse response, Context context, Promise<Void> written) {
        if (part == parts.size()) {
            written.complete();
            return;
        }
        byte[] bytes = parts.get(part);
        int length = Math.min(bytes.length - offset, HttpLimits.PIECE_BYTES);
        boolean last = offset + length == bytes.length;
        response.write(Buffer.buffer(length).appendBytes(bytes, offset, length))
                .onFailure(written::fail)
                // As a new task, so that a fast reader does not delay the member's rounds.
                .onSuccess(taken -> context.runOnContext(next ->
                        writeFrom(last ? part + 1 : part, last ? 0 : offset + length, response, context, written)));
    }

    /** Joins text and stored values. */
    static final class Builder {
        private static final int SHARED_FROM = 8 << 10;

        private final List<byte[]> parts = new ArrayList<>(1);
        private final ByteArrayOutputStream tail = new ByteArrayOutputStream(1024);
        private int size;
        private int copied;

        Builder text(String ascii) {
            return bytes(ascii.getBytes(US_ASCII));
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
