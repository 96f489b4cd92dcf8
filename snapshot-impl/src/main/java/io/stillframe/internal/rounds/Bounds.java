package io.stillframe.internal.rounds;

import java.time.Duration;

/** The bound on each queue, cache and wait of a member. Times are in nanoseconds. */
public final class Bounds {
    /** Operations that may wait for an answer; more are refused. */
    public static final int WAITING_OPERATIONS = 4096;
    /** Bytes of writes that may wait to be applied; more are refused. */
    public static final long QUEUED_WRITE_BYTES = 128L << 20;
    /** Watchers of one member. */
    public static final int WATCHERS = 4096;

    /**
     * A member never signs a timestamp this far past its last certified one, so one that lost its disk can skip all that
     * it may have used. Recovery relies on what earlier releases did: never lower it.
     */
    public static final long TIMESTAMP_WINDOW = 1L << 20;

    /** Recent states, verified stamps and early deltas that are kept, for each owner. */
    public static final int RECENT_STATES = 64;
    /** How much recent states may differ in all, and how large early deltas may be in all, for each owner. */
    public static final long RECENT_BYTES = 16L << 20;
    /** Epochs for which a peer's message is kept. */
    public static final int MESSAGE_EPOCHS = 3;
    /** Finished epochs that the status shows. */
    public static final int RECENT_EPOCHS = 64;

    /** The size at which a fetch's reply is cut. */
    public static final int CHUNK_BYTES = 512 << 10;
    /** Subtrees that one fetch asks for. */
    public static final int WANTS_PER_FETCH = 256;
    /** Times that one fetch is sent before its transfer is given up. */
    public static final int FETCH_ATTEMPTS = 6;
    /** Bytes of state that one peer is served in a second. */
    public static final long SERVED_BYTES_PER_SECOND = 128L << 20;
    /** How long a state is kept for a peer that has stopped fetching it. */
    public static final long PIN = seconds(10);

    /** The pause in the arrival of writes that ends the wait for a fuller batch. */
    public static final long GATHER_PAUSE = 500_000;
    /** The longest wait for a fuller batch. */
    public static final long GATHER = 5_000_000;

    /** The longest that a member leaves a peer without a word. */
    public static final long PING = Duration.ofMillis(500).toNanos();
    /** The longest that a member waits before it asks a missing peer again, unless δ is longer. */
    public static final long ASK_AGAIN = Duration.ofMillis(250).toNanos();
    /** The silence after which a peer counts as down. */
    public static final long SILENCE = 3 * PING;
    /** The first probation of a late member; each further one is twice as long. */
    public static final long FIRST_PROBATION = seconds(1);
    /** The longest probation. */
    public static final long LONGEST_PROBATION = seconds(32);
    /** How long a member is ignored after it sent what no correct member sends. */
    public static final long MUTE = seconds(5);
    /** δ grows to no more than the deadline divided by this. */
    public static final int DELTAS_PER_DEADLINE = 32;
    /** In δ: how long offers may go on without an epoch, and how long none is made after one has failed. */
    public static final int OFFER_PERIOD = 10;

    /** The pause before a failed sync is tried again. */
    public static final long DISK_RETRY = Duration.ofMillis(500).toNanos();

    /** A time before any other, that can still be subtracted from one. */
    public static final long LONG_AGO = Long.MIN_VALUE / 4;

    private Bounds() {}

    private static long seconds(int seconds) {
        return Duration.ofSeconds(seconds).toNanos();
    }
}
