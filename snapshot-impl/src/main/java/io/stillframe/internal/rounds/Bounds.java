package io.stillframe.internal.rounds;

import java.time.Duration;

/** The bound on each queue, cache and wait of a member. Times are in nanoseconds. {@code Budgets} bounds the data. */
public final class Bounds {
    /** Operations that may wait for an answer; more are refused. */
    public static final int WAITING_OPERATIONS = 4096;
    /** Bytes of writes that may wait to be applied; more are refused. */
    public static final long QUEUED_WRITE_BYTES = 128L << 20;
    /** With this many proved writes waiting for proofs, one that would wait behind another is refused. */
    public static final int HELD_PROOFS = 64;

    /** Watchers of one member. */
    public static final int WATCHERS = 4096;

    /**
     * A member never signs a timestamp this far past its last certified one, so one that lost its disk can skip all that
     * it may have used. Recovery relies on what earlier releases did: never lower it.
     */
    public static final long TIMESTAMP_WINDOW = 1L << 20;

    /** Recent states and verified stamps that are kept, for each owner. */
    public static final int RECENT_STATES = 64;

    /** Deltas that are kept, for each peer, until the states that they start from arrive. */
    public static final int WAITING_DELTAS = 1024;

    /** One message may have this many times n stamps whose states are not held; otherwise it is dropped. */
    public static final int NEW_STAMPS_PER_MEMBER = 3;

    /** The states that one announcement may list. */
    public static final int ANNOUNCED_STATES = 16;

    /** The work that one link's frames may cause in a second, beyond what the rounds earn it. */
    public static final long FRAME_WORK_PER_SECOND = 6L << 20;

    /** The shortest pause of a link that is over its share. */
    public static final long LINK_PAUSE = Duration.ofMillis(5).toNanos();

    /** The debt, as time, above which a link's frames are dropped, since pausing it has not helped. */
    public static final long LINK_DEBT = Duration.ofMillis(200).toNanos();

    /** In δ: how long a member counts as busy after it last had a client waiting. */
    public static final int BUSY_PERIOD = 8;

    /** In δ: how long a round may lack a quorum before large transfers go at full speed. */
    public static final int STALL = 4;

    /** How long a window of work on states may take before a member counts as slow. */
    public static final long WINDOW_TIME = Duration.ofMillis(10).toNanos();

    /** The highest slowness that a member keeps count of, so that it fades soon. */
    public static final int SLOWNESS = 5;

    /** The shortest time between two lines in the log about the same peer. */
    public static final long WARNING_INTERVAL = seconds(15);

    /** How long after its start a member expects the others to be there. */
    public static final long START_UP = seconds(5);

    /** How long a save may run before the disk counts as stalled. */
    public static final long DISK_STALL = seconds(3);

    /** How often the store checks its free space, and gives back what is deleted. */
    public static final long DISK_CHECK = seconds(1);

    /** A leap goes to the next multiple of this many epochs. A restart loses fewer, as each multiple is saved. */
    public static final long LEAP = 1_000_000;

    /** Epochs for which a peer's message is kept. */
    public static final int MESSAGE_EPOCHS = 3;
    /** Finished epochs that the status shows. */
    public static final int RECENT_EPOCHS = 64;

    /** Subtrees that one fetch asks for. */
    public static final int WANTS_PER_FETCH = 512;
    /** Times that one fetch is sent before its transfer is given up. */
    public static final int FETCH_ATTEMPTS = 8;
    /** How long a state is kept for a peer that has stopped fetching it. */
    public static final long PIN = seconds(10);

    /** The shortest pause in the arrival of operations that ends the wait for a fuller batch. */
    public static final long GATHER_PAUSE = 500_000;
    /** The longest wait for a fuller batch. */
    public static final long GATHER = 5_000_000;

    /** The longest that a member sends nothing to a peer. */
    public static final long PING = Duration.ofMillis(500).toNanos();
    /** The longest that a member waits before it asks a missing peer again, unless δ is longer. */
    public static final long ASK_AGAIN = Duration.ofMillis(250).toNanos();
    /** The silence after which a peer counts as down. */
    public static final long SILENCE = 3 * PING;
    /** The first probation of a late member; each further one is twice as long. */
    public static final long FIRST_PROBATION = seconds(1);
    /** The longest probation. */
    public static final long LONGEST_PROBATION = seconds(32);
    /** In δ: how long epochs may go by without serving a member before it wishes for a patient one. */
    public static final int STARVATION = 20;
    /** In δ: how late a member may be in each round of a patient epoch. */
    public static final int PATIENCE = 6;
    /** In δ: the longest rest between two leaps. It is twice the slowest patient epoch of seven members. */
    public static final int LONGEST_REST = 120;
    /** How long a member is ignored after it sent what no correct member sends. */
    public static final long MUTE = seconds(5);
    /** δ grows to no more than the deadline divided by this. */
    public static final int DELTAS_PER_DEADLINE = 32;
    /** In δ: how long offers may go on without an epoch, and how long they are postponed. */
    public static final int OFFER_PERIOD = 10;

    /** In δ: how long all proposals must have been equal before a member asks for them as digests. */
    public static final int EQUAL_PERIOD = 10;

    /** The pause before a failed sync is tried again. */
    public static final long DISK_RETRY = Duration.ofMillis(500).toNanos();

    /** A time before any other, that can still be subtracted from one. */
    public static final long LONG_AGO = Long.MIN_VALUE / 4;

    private Bounds() {}

    private static long seconds(int seconds) {
        return Duration.ofSeconds(seconds).toNanos();
    }
}
