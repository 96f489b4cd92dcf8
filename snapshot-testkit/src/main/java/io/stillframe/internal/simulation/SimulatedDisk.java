package io.stillframe.internal.simulation;

import io.stillframe.internal.storage.Checkpoint;
import io.stillframe.internal.storage.Records;
import io.stillframe.internal.trust.Cluster;
import java.util.random.RandomGenerator;

/** One member's disk. A save that was not synced, because it failed or was cut short, may or may not survive a crash. */
final class SimulatedDisk {
    private final Cluster cluster;
    private final RandomGenerator random;
    private Checkpoint synced;
    private Checkpoint written;
    private boolean failing;
    private long syncNanos = Scheduler.MILLISECOND;

    SimulatedDisk(Cluster cluster, RandomGenerator random) {
        this.cluster = cluster;
        this.random = random;
        this.synced = Checkpoint.initial(cluster.n(), false);
        this.written = synced;
    }

    /** What is sure to survive a crash. */
    Checkpoint synced() {
        return synced;
    }

    void failing(boolean failing) {
        this.failing = failing;
    }

    /** Makes syncs take up to this long. */
    void syncsWithin(long nanos) {
        syncNanos = nanos;
    }

    /** Starts a save, and says how long its sync will take. */
    long write(Checkpoint checkpoint) {
        written = checkpoint;
        return random.nextLong(syncNanos / 4, syncNanos);
    }

    /** Ends a save, and says whether it succeeded. */
    boolean sync() {
        synced = failing ? synced : written;
        return !failing;
    }

    void crash() {
        synced = random.nextInt(3) == 0 ? written : synced;
        written = synced;
    }

    /** Puts in a new disk, to recover onto. */
    void replace() {
        synced = Checkpoint.initial(cluster.n(), true);
        written = synced;
    }

    /** Reads the checkpoint back through the records that the real store keeps, and with their checks. */
    Checkpoint load() {
        RecordMap map = new RecordMap();
        new Records(cluster.n()).save(synced, map);
        return map.read(cluster).checkpoint();
    }
}
