package io.stillframe.server.internal.http;

import io.stillframe.internal.rounds.Bounds;
import java.time.Duration;
import java.util.LinkedHashSet;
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
    private final Places places;

    private int awaited;
    private int streaming;
    private long unhandled;

    Connections(HttpLimits limits, LoopShare share, Duration deadline) {
        this.retries = new RetryPace(deadline, System.nanoTime());
        this.limits = limits;
        this.share = share;
        this.places = new Places(limits.connections(), limits.idleWhenFull());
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
        return guests.size() + places.count();
    }

    void add(ClientConnection connection) {
        guests.add(connection);
        if (count() > limits.connections() + limits.guests()) {
            evict(guests.iterator().next());
        }
    }

    void remove(ClientConnection connection) {
        guests.remove(connection);
        connection.leavePlace();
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
        if (!connection.isServed() && guests.contains(connection)) {
            connection.takePlace(places.take(() -> evict(connection)));
            guests.remove(connection);
        }
        checkAwaited();
        connection.setBusy();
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
