package io.stillframe.server.internal.http;

import java.time.Duration;

/** The places of the connections that are served. It knows which has been idle longest, and costs a request no lookup. */
final class Places {
    /** One connection's place. While that is between requests, this is a link in a ring, in the order of going idle. */
    final class Place {
        private final Runnable evict;
        private Place earlier = this;
        private Place later = this;
        private long idleSince;

        private Place(Runnable evict) {
            this.evict = evict;
        }

        void setBusy() {
            earlier.later = later;
            later.earlier = earlier;
            earlier = this;
            later = this;
        }

        /** Changes nothing if it is idle already. */
        void setIdle() {
            if (later.equals(this)) {
                idleSince = System.nanoTime();
                earlier = ring.earlier;
                later = ring;
                earlier.later = this;
                ring.earlier = this;
            }
        }

        void release() {
            setBusy();
            count--;
        }
    }

    private final int limit;
    private final long idleNanos;
    /** Stands before the oldest idle place and after the newest. */
    private final Place ring = new Place(() -> {});

    private int count;

    /** A connection that has been idle for the given time can lose its place to another. */
    Places(int limit, Duration idle) {
        this.limit = limit;
        this.idleNanos = idle.toNanos();
    }

    int count() {
        return count;
    }

    /**
     * Gives a busy place, or throws a {@link Problem}.
     *
     * @param evict must release the place, and is called if another connection needs it
     */
    Place take(Runnable evict) {
        if (count >= limit) {
            Place oldest = ring.later;
            if (oldest.equals(ring) || System.nanoTime() - oldest.idleSince < idleNanos) {
                throw new Problem(429, "too many connections: the limit is " + limit);
            }
            oldest.evict.run();
        }
        count++;
        return new Place(evict);
    }
}
