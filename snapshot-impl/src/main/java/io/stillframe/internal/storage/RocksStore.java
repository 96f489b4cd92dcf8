package io.stillframe.internal.storage;

import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.wire.MalformedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.rocksdb.CompressionType;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.Options;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Status;
import org.rocksdb.WALRecoveryMode;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/** Keeps the checkpoint in RocksDB. A save writes only what changed, in one synced batch. It is read only at start. */
public final class RocksStore implements Store {
    private final DataDirectory directory;
    private final Cluster cluster;
    private final Options options;
    private final WriteOptions synced;
    /** Null after a failed write: what the disk has is then known only by reading it again. */
    private @Nullable RocksDB db;

    private Checkpoint last;
    private Records records;

    private RocksStore(DataDirectory directory, Cluster cluster) {
        NativeLibrary.load();
        this.directory = directory;
        this.cluster = cluster;
        this.last = Checkpoint.initial(cluster.n(), false);
        this.records = new Records(cluster.n());
        this.synced = new WriteOptions().setSync(true);
        this.options = new Options()
                // The default drops all that follows a damaged record, and so would silently lower the floor.
                .setWalRecoveryMode(WALRecoveryMode.TolerateCorruptedTailRecords)
                .setWriteBufferSize(8 << 20)
                .setMaxTotalWalSize(32 << 20)
                .setCompressionType(CompressionType.LZ4_COMPRESSION)
                .setMaxManifestFileSize(4 << 20)
                .setMaxBgErrorResumeCount(0)
                .setInfoLogLevel(InfoLogLevel.WARN_LEVEL)
                .setKeepLogFileNum(2)
                .setMaxLogFileSize(1 << 20)
                .setStatsDumpPeriodSec(0);
    }

    /** Sets up the data directory of a member that has never run. */
    public static void create(Path data, Cluster cluster, int me) throws IOException {
        if (DataDirectory.exists(data)) {
            throw new IOException(data + " already holds a member's data");
        }
        open(data, cluster, me, Checkpoint.initial(cluster.n(), false)).close();
    }

    /**
     * Opens a member's data directory, and checks all that it holds against the owners' signatures.
     *
     * @param recover whether to rebuild the directory from the other members if it is gone; no matter if it is there
     * @throws IOException with one line that names the cause
     */
    public static RocksStore open(Path data, Cluster cluster, int me, boolean recover) throws IOException {
        if (!DataDirectory.exists(data) && cluster.n() == 1) {
            throw new IOException(data + " is missing or empty, and --recover needs other members to rebuild it from");
        }
        if (!DataDirectory.exists(data) && !recover) {
            throw new IOException(
                    data + " is missing or empty: start with --recover to rebuild it from the other members");
        }
        return open(data, cluster, me, Checkpoint.initial(cluster.n(), true));
    }

    private static RocksStore open(Path data, Cluster cluster, int me, Checkpoint ifNew) throws IOException {
        RocksStore store = new RocksStore(DataDirectory.lock(data, cluster, me), cluster);
        try {
            if (DataDirectory.exists(data)) {
                store.directory.check();
                store.load();
            } else {
                store.format(ifNew);
            }
            return store;
        } catch (IOException | RuntimeException e) {
            store.close();
            throw e;
        }
    }

    private void format(Checkpoint first) throws IOException {
        if (Files.exists(directory.database())) {
            throw directory.corrupt("its FORMAT file is missing");
        }
        try {

            db = RocksDB.open(
                    options.setCreateIfMissing(true), directory.database().toString());
            options.setCreateIfMissing(false);
        } catch (RocksDBException e) {
            throw failure(e);
        }
        save(first);
        directory.mark();
    }

    private RocksDB load() throws IOException {
        // RocksDB always has a log, but would open without it, at an older checkpoint.
        if (!directory.hasLog()) {
            throw directory.corrupt("its write-ahead log is missing");
        }
        try {
            RocksDB opened = RocksDB.open(options, directory.database().toString());
            db = opened;
            byte[] head = opened.get(Records.HEAD);
            RecordReader reader = new RecordReader(cluster, key -> head);
            try (ReadOptions once = new ReadOptions().setFillCache(false);
                    RocksIterator all = opened.newIterator(once)) {
                for (all.seekToFirst(); all.isValid(); all.next()) {
                    reader.read(all.key(), all.value());
                }
                all.status();
            }
            last = reader.checkpoint();
            write(opened, batch -> records = reader.resume(batch));
            return opened;
        } catch (RocksDBException e) {
            throw failure(e);
        } catch (MalformedException e) {
            closeDatabase();
            throw directory.corrupt(String.valueOf(e.getMessage()));
        }
    }

    @Override
    public Checkpoint last() {
        return last;
    }

    @Override
    public void save(Checkpoint checkpoint) throws IOException {
        write(open(), batch -> records.save(checkpoint, batch));
        last = checkpoint;
    }

    @Override
    public void copy(StateSlice slice) throws IOException {
        directory.upgrade();
        write(open(), batch -> records.copy(slice, batch));
    }

    @Override
    public void discard(Stamp stamp) throws IOException {
        write(open(), batch -> records.discard(stamp, batch));
    }

    private RocksDB open() throws IOException {
        return db == null ? load() : db;
    }

    private void write(RocksDB open, Consumer<Records.AtomicWrite> changes) throws IOException {
        try (WriteBatch batch = new WriteBatch()) {
            changes.accept(new RocksWrite(batch));
            if (batch.count() > 0) {
                open.write(synced, batch);
            }
        } catch (RocksDBException e) {
            throw failure(e);
        } catch (RuntimeException | Error e) {
            // The records may have moved on without the disk.
            closeDatabase();
            throw e;
        }
    }

    private IOException failure(RocksDBException e) {
        closeDatabase();
        String cause = String.valueOf(e.getMessage()).replaceAll("\\p{Cntrl}", " ");
        Status.Code code =
                e.getStatus() == null ? Status.Code.IOError : e.getStatus().getCode();
        return code == Status.Code.Corruption || code == Status.Code.InvalidArgument || cause.contains("No such file")
                ? directory.corrupt(cause)
                : new IOException(cause, e);
    }

    private void closeDatabase() {
        if (db != null) {
            db.close();
            db = null;
        }
    }

    @Override
    public void close() {
        closeDatabase();
        synced.close();
        options.close();
        directory.close();
    }
}
