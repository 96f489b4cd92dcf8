package io.stillframe.internal.storage;

import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import org.rocksdb.CompactRangeOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;

/**
 * Gives the space of deleted values back. RocksDB does that only as later writes push it to, so never when the cluster
 * is idle. Only the compaction runs on a thread of its own.
 */
final class Compactor implements AutoCloseable {
    private static final long LEAST_BYTES = 4 << 20;

    /** So much is worth a compaction however much is stored. */
    static final long ALWAYS_BYTES = 64 << 20;

    private static final Duration LONGEST_REST = Duration.ofSeconds(5);

    private final RocksDB db;
    private final CompactRangeOptions options = new CompactRangeOptions()
            .setExclusiveManualCompaction(false)
            .setBottommostLevelCompaction(CompactRangeOptions.BottommostLevelCompaction.kForceOptimized);
    private CompletableFuture<Void> running = CompletableFuture.completedFuture(null);
    private volatile long restUntil = System.nanoTime();
    private long freed;

    /** Counts what an earlier run deleted and did not give back. */
    Compactor(RocksDB db, long liveBytes) throws RocksDBException {
        this.db = db;
        this.freed = Math.max(0, db.getLongProperty("rocksdb.total-sst-files-size") - liveBytes);
    }

    void freed(long bytes) {
        freed += bytes;
    }

    /** Starts a compaction if one is due, and the disk has room for it to write all that is live again. */
    void maintain(long liveBytes, long usableBytes) {
        long worthIt = Math.min(ALWAYS_BYTES, Math.max(LEAST_BYTES, liveBytes / 16));
        if (freed < worthIt || usableBytes < liveBytes || !running.isDone() || System.nanoTime() - restUntil < 0) {
            return;
        }
        freed = 0;
        running = CompletableFuture.runAsync(this::compact, task -> {
            Thread thread = new Thread(task, "stillframe-compaction");
            thread.setDaemon(true);
            thread.start();
        });
    }

    private void compact() {
        long began = System.nanoTime();
        try {
            db.compactRange(db.getDefaultColumnFamily(), null, null, options);
        } catch (RocksDBException e) {
            // It was cancelled, or the next save fails with the same cause.
        }
        // A peer that deletes all the time must not keep the disk busy all the time.
        long ended = System.nanoTime();
        restUntil = ended + Math.min(2 * (ended - began), LONGEST_REST.toNanos());
    }

    @Override
    public void close() {
        options.setCanceled(true);
        running.join();
        options.close();
    }
}
