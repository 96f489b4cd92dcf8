package io.stillframe.demo.bench;

import io.vertx.core.Handler;
import io.vertx.core.buffer.Buffer;
import java.util.function.IntConsumer;

/**
 * Finds where each HTTP/1.1 response on a connection ends, and its status. It reads nothing else, as a full client
 * would take the processor from the members that it is measuring. A member always states a body's length.
 */
final class ResponseSplitter implements Handler<Buffer> {
    private static final String LENGTH = "content-length:";
    private static final int MAX_LINE = 64;

    private final IntConsumer onStatus;
    private final StringBuilder line = new StringBuilder();
    private int status;
    private long bodyLeft;
    private boolean inBody;

    ResponseSplitter(IntConsumer onStatus) {
        this.onStatus = onStatus;
    }

    @Override
    public void handle(Buffer bytes) {
        int at = 0;
        while (at < bytes.length()) {
            if (inBody) {
                int skipped = (int) Math.min(bodyLeft, bytes.length() - at);
                at += skipped;
                bodyLeft -= skipped;
            } else {
                readHead((char) bytes.getByte(at++));
            }
            if (inBody && bodyLeft == 0) {
                int ended = status;
                inBody = false;
                status = 0;
                onStatus.accept(ended);
            }
        }
    }

    private void readHead(char next) {
        if (next != '\n') {
            if (next > ' ' && line.length() < MAX_LINE) {
                line.append(next);
            }
            return;
        }
        // White space was dropped, so the first line reads "HTTP/1.1200OK".
        if (status == 0) {
            status = Integer.parseInt(line, 8, 11, 10);
        } else if (line.isEmpty()) {
            inBody = true;
        } else if (line.toString().regionMatches(true, 0, LENGTH, 0, LENGTH.length())) {
            bodyLeft = Long.parseLong(line, LENGTH.length(), line.length(), 10);
        }
        line.setLength(0);
    }
}
