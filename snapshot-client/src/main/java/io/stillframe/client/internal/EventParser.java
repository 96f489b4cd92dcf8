package io.stillframe.client.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.StillframeException;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/** Splits a stream of server-sent events, in time that is linear in its length. An event counts once it is whole. */
final class EventParser {
    static final String UNNAMED = "message";

    private final int maxBytes;
    private final BiConsumer<String, byte[]> events;
    private ByteArrayOutputStream line = new ByteArrayOutputStream();
    private String name = UNNAMED;
    private byte @Nullable [] data;

    /** Gives each event's name and data to a consumer. A member sends an event's data on one line. */
    EventParser(int maxBytes, BiConsumer<String, byte[]> events) {
        this.maxBytes = maxBytes;
        this.events = events;
    }

    /** Throws {@link StillframeException} if a line is over the limit. */
    void accept(ByteBuffer buffer) {
        byte[] bytes = new byte[buffer.remaining()];
        buffer.get(bytes);
        int start = 0;
        for (int i = 0; i < bytes.length; i++) {
            if (bytes[i] == '\n') {
                append(bytes, start, i);
                endLine();
                start = i + 1;
            }
        }
        append(bytes, start, bytes.length);
    }

    private void append(byte[] bytes, int from, int to) {
        if (to - from > maxBytes - line.size()) {
            throw new StillframeException(
                    StillframeException.Reason.TOO_LARGE,
                    "an event has more than " + maxBytes + " bytes: watch fewer objects");
        }
        line.write(bytes, from, to - from);
    }

    private void endLine() {
        byte[] bytes = line.toByteArray();
        line = new ByteArrayOutputStream();
        int end = bytes.length > 0 && bytes[bytes.length - 1] == '\r' ? bytes.length - 1 : bytes.length;
        String start = new String(bytes, 0, Math.min(end, 64), UTF_8);
        if (start.startsWith("data:")) {
            data = Arrays.copyOfRange(bytes, start.startsWith("data: ") ? 6 : 5, end);
        } else if (start.startsWith("event:")) {
            name = start.substring(6).strip();
        } else if (end == 0) {
            if (data != null) {
                events.accept(name, data);
            }
            name = UNNAMED;
            data = null;
        }
    }
}
