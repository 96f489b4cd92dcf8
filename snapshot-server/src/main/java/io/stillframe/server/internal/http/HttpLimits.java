package io.stillframe.server.internal.http;

import com.sun.management.UnixOperatingSystemMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;

/**
 * The server's limits on connections, memory and time.
 *
 * @param connections how many may be open and served
 * @param bufferedBytes all the request bodies being received and pages being sent
 * @param heldBytes the replaced values that slow readers and cursors together may keep alive
 * @param pageBytes a page of a scan of many ends with the object that takes it past this size
 * @param cursors how many paged scans keep their view; one more ends the one that was used least recently
 * @param cursorLife how long a paged scan keeps its view after each page
 * @param idle how long a connection may move no bytes, beyond the deadline of an operation
 * @param heartbeat how often a quiet watch gets a comment
 * @param ready how long the scan behind {@code /readyz} may take
 */
record HttpLimits(
        int connections,
        long bufferedBytes,
        long heldBytes,
        int pageBytes,
        int cursors,
        Duration cursorLife,
        Duration idle,
        Duration heartbeat,
        Duration ready) {

    static final HttpLimits DEFAULT = new HttpLimits(
            5120,
            96 << 20,
            256 << 20,
            4 << 20,
            64,
            Duration.ofSeconds(60),
            Duration.ofSeconds(60),
            Duration.ofSeconds(15),
            Duration.ofSeconds(1));

    static final int REQUEST_LINE_BYTES = 64 << 10;
    static final int HEADER_BYTES = 16 << 10;
    /** The most that is read from one socket at a time. */
    static final int READ_BYTES = 16 << 10;

    /** All the long requests that have arrived in part, and those that wait behind another on their connection. */
    static final int READ_AHEAD_BYTES = 16 << 20;

    /** About what the buffers of a connection can take. */
    private static final int CONNECTION_BYTES = 64 << 10;
    /** The most that is handed to one socket at a time. */
    static final int PIECE_BYTES = 64 << 10;
    /** How much of a refused body is read and dropped, as many clients send it all before they read the answer. */
    static final long DISCARDED_BYTES = 128 << 20;

    /** The usual limits, lowered to what this process can afford. */
    static HttpLimits ofThisProcess(int members) {
        long files = ManagementFactory.getOperatingSystemMXBean() instanceof UnixOperatingSystemMXBean unix
                ? unix.getMaxFileDescriptorCount() - unix.getOpenFileDescriptorCount()
                : -1;
        return DEFAULT.within(
                files < 0 ? Integer.MAX_VALUE : files, Runtime.getRuntime().maxMemory(), members);
    }

    /** Leaves a quarter of the free file descriptors, and at least enough for the peers and the disk. */
    HttpLimits within(long freeFiles, long heapBytes, int members) {
        long sockets = Math.min(freeFiles - Math.max(freeFiles / 4, 64 + 4L * members), heapBytes / CONNECTION_BYTES);
        // The guests, and the sockets that are being accepted, come on top.
        long served = Math.max(sockets * 3 / 4, sockets - 1088);
        return new HttpLimits(
                (int) Math.max(8, Math.min(connections, served)),
                Math.min(bufferedBytes, Math.max(heapBytes / 8, 32 << 20)),
                Math.min(heldBytes, heapBytes / 8),
                pageBytes,
                cursors,
                cursorLife,
                idle,
                heartbeat,
                ready);
    }

    /** Sockets beyond the limit, for probes and for telling clients why they are refused. */
    int guests() {
        return Math.max(8, Math.min(1024, connections / 4));
    }

    /** Sockets that may be accepted before the loop has counted them. */
    int arrivals() {
        return Math.max(2, guests() / 16);
    }

    /** Watches leave a fifth of the connections for scans and writes. */
    int watches() {
        return connections - connections / 5;
    }

    /** How long a connection must have been idle to lose its place to a new one. */
    Duration idleWhenFull() {
        return idle.dividedBy(30);
    }

    /** How often old views and expired cursors are looked for. */
    Duration sweep() {
        return Duration.ofMillis(Math.max(1, Math.min(500, heartbeat.toMillis())));
    }

    /** The size of a body as it is sent: limits apply to compact UTF-8, and this leaves room for UTF-16 and indents. */
    static int bodyBytes(int compactBytes) {
        return Math.max(4 * compactBytes, 8 << 20);
    }
}
