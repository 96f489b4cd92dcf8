package io.stillframe.server.internal.http;

import io.stillframe.internal.rounds.Bounds;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Set;

/**
 * All open sockets. A connection is a guest until it asks for objects, and is then served if a place is free. When there are too many
 * sockets the oldest guest is closed, so a probe always gets in, and a client without a token displaces no one who has one.
 */
final class Connections {
    /** Leaves room for the scans that readiness and the watches need. */
    private static final int AWAITED = Bounds.WAITING_OPERATIONS - 64;

    private final HttpLimits limits;
    private final LoopShare share;
    private final MemoryBudget readAhead;
    private final RetryPace retries;
    private final Set<ClientConnection> guests = new LinkedHashSet<>();
    private final Set<ClientConnection> served = new HashSet<>();
    /** The served connections that are between requests, and since when, oldest first. */
    private final Map<ClientConnection, Long> idle = new LinkedHashMap<>();

    private int awaited;
    private int streaming;
    private long unhandled;

    Connections(HttpLimits limits, LoopShare share, Duration deadline) {
        this.retries = new RetryPace(deadline, System.nanoTime());
        this.limits = limits;
        this.share = share;
        this.readAhead = new MemoryBudget(HttpLimits.READ_AHEAD_BYTES);
    }

    LoopShare share() {
        return share;
    }

    /** For requests that have arrived in part, or behind another. */
    MemoryBudget readAhead() {
        return readAhead;
    }

    RetryPace retries() {
        return retries;
    }

    int count() {
        return guests.size() + served.size();
    }

    boolean isServed(ClientConnection connection) {
        return served.contains(connection);
    }

    void add(ClientConnection connection) {
        guests.add(connection);
        if (count() > limits.connections() + limits.guests()) {
            evict(guests.iterator().next());
        }
    }

    void remove(ClientConnection connection) {
        guests.remove(connection);
        served.remove(connection);
        idle.remove(connection);
    }

    private void evict(ClientConnection connection) {
        remove(connection);
        connection.close();
    }

    /** Makes a guest the last to be closed, as it has asked for something that needs no place. */
    void keepGuest(ClientConnection connection) {
        if (guests.remove(connection)) {
            guests.add(connection);
        }
    }

    /** Admits a request, or throws a {@link Problem}. */
    void serve(ClientConnection connection) {
        if (guests.contains(connection)) {
            if (served.size() >= limits.connections()) {
                evict(longIdle());
            }
            guests.remove(connection);
            served.add(connection);
        }
        checkAwaited();
        idle.remove(connection);
        connection.atEnd(() -> {
            if (served.contains(connection)) {
                idle.put(connection, System.nanoTime());
            }
        });
    }

    private ClientConnection longIdle() {
        var oldest = idle.isEmpty() ? null : idle.entrySet().iterator().next();
        if (oldest == null
                || System.nanoTime() - oldest.getValue() < limits.idleWhenFull().toNanos()) {
            throw new Problem(429, "too many connections: the limit is " + limits.connections());
        }
        return oldest.getKey();
    }

    /** Throws a {@link Problem} if the member should be given no further operation. */
    void checkAwaited() {
        if (awaited >= AWAITED) {
            throw new Problem(429, awaited + " operations are already waiting");
        }
    }

    /** Counts the results that requests wait for. They outlive a connection that closes. */
    void countAwaited(int change) {
        awaited += change;
    }

    /** Counts the bytes that were read, and wait for their connection's turn. */
    void countUnhandled(int change) {
        unhandled += change;
    }

    boolean mayReadMuch() {
        return unhandled < 8 << 20;
    }

    /** Counts the large bodies that are being sent. */
    void countStreaming(int change) {
        streaming += change;
    }

    /** Whether there are so many connections, or large bodies being sent, that each must do with small buffers. */
    boolean crowded() {
        return streaming > 32 || count() > 256;
    }
}
