package io.stillframe.server.internal.http;

import java.time.Duration;

/**
 * Every limit of the server, in one place.
 *
 * @param connections how many may be open and served
 * @param bufferedBytes all the request bodies being received and pages being sent
 * @param pageBytes a page of a scan of many ends with the object that takes it past this size
 * @param cursors how many paged scans keep their view; one more ends the one that was used least recently
 * @param cursorLife how long a paged scan keeps its view after each page
 * @param idle how long a connection may move no bytes, beyond the deadline of an operation
 * @param heartbeat how often a quiet watch gets a comment, and expired cursors are removed
 * @param ready how long the scan behind {@code /readyz} may take
 */
record HttpLimits(
        int connections,
        long bufferedBytes,
        int pageBytes,
        int cursors,
        Duration cursorLife,
        Duration idle,
        Duration heartbeat,
        Duration ready) {

    static final HttpLimits DEFAULT = new HttpLimits(
            4096,
            96 << 20,
            4 << 20,
            64,
            Duration.ofSeconds(60),
            Duration.ofSeconds(60),
            Duration.ofSeconds(15),
            Duration.ofSeconds(1));

    static final int REQUEST_LINE_BYTES = 64 << 10;
    static final int HEADER_BYTES = 16 << 10;
    /** Connections beyond the limit that are still told why they are refused. */
    static final int SURPLUS_CONNECTIONS = 256;
    /** The most that is handed to one socket at a time. */
    static final int PIECE_BYTES = 64 << 10;
    /** How much of a refused body is read and dropped, as many clients send it all before they read the answer. */
    static final long DISCARDED_BYTES = 128 << 20;

    /** The size of a body as it is sent: limits apply to compact UTF-8, and this leaves room for UTF-16 and indents. */
    static int bodyBytes(int compactBytes) {
        return Math.max(4 * compactBytes, 8 << 20);
    }
}
