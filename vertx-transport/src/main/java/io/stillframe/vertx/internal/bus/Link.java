package io.stillframe.vertx.internal.bus;

import io.stillframe.Transport;
import java.time.Duration;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides when one member's connection may be read. It outlasts the connections, so reconnecting changes nothing.
 *
 * <p>The receiver charges for the frames that it gets, and asks for pauses. This class charges for the work that the
 * receiver cannot see. Each cost is the time that the member needs to earn it back, and a member that owes more than a
 * second is paused. Use it only on the bus's event loop.
 */
final class Link {
    /** A step is a piece of work with a fixed cost of some microseconds, such as a read from the socket. */
    static final int STEPS_PER_SECOND = 2000;

    private static final long SECOND = Duration.ofSeconds(1).toNanos();
    private static final long STEP = SECOND / STEPS_PER_SECOND;
    /** A correct member that crashes in the middle of the largest frame is not paused for it. */
    private static final long BYTE = SECOND / Transport.MAX_FRAME_BYTES;
    /** A read or TLS record of this size is paid for by its bytes. Networks carry larger packets than this. */
    private static final int SMALL_BYTES = 512;
    /** A correct member's frame can need a small read and a small TLS record. One more is spare. */
    private static final int STEPS_PER_FRAME = 3;
    /** Shorter pauses would cost a timer for each step. */
    private static final long SHORTEST_PAUSE = Duration.ofMillis(50).toNanos();

    private final int member;
    private final LongSupplier clock;

    private long pausedUntil;
    private long repaidAt;
    private @Nullable ReadGate connection;

    Link(int member, LongSupplier clock) {
        this.member = member;
        this.clock = clock;
        this.pausedUntil = clock.getAsLong();
        this.repaidAt = pausedUntil;
    }

    int member() {
        return member;
    }

    /** Makes a connection the member's only one. */
    void attach(ReadGate fresh) {
        ReadGate earlier = connection;
        connection = fresh;
        if (earlier != null) {
            earlier.disconnect();
        }
        fresh.admitAs(this);
    }

    void pause(long nanos) {
        long until = clock.getAsLong() + nanos;
        if (until - pausedUntil > 0) {
            pausedUntil = until;
            if (connection != null) {
                connection.applyPause();
            }
        }
    }

    /** Zero or less when the link is not paused. */
    long remainingPauseNanos() {
        return pausedUntil - clock.getAsLong();
    }

    /** For each read from the socket, and each TLS record. */
    void chargePiece(int bytes) {
        if (bytes < SMALL_BYTES) {
            charge(STEP);
        }
    }

    /** For TLS bytes that carry no data. Five of them can be a key update, which costs as much as several reads. */
    void chargeTlsOverhead(int bytes) {
        charge(bytes * STEP);
    }

    /** For a frame that has no receiver, or whose connection ended before it did. */
    void chargeUndelivered(int bytes) {
        charge(STEP + bytes * BYTE);
    }

    void creditDelivered() {
        repaidAt -= STEPS_PER_FRAME * STEP;
    }

    private void charge(long cost) {
        long now = clock.getAsLong();
        long debt = Math.max(repaidAt - now, 0) + cost;
        repaidAt = now + debt;
        if (debt > SECOND) {
            pause(Math.max(debt - SECOND, SHORTEST_PAUSE));
        }
    }
}
