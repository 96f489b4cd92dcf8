package io.stillframe.internal.storage;

import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.wire.MalformedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import org.rocksdb.CompressionType;
import org.rocksdb.InfoLogLevel;
import org.rocksdb.Options;
import org.rocksdb.ReadOptions;
import org.rocksdb.RocksDB;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.Status;
import org.rocksdb.VectorMemTableConfig;
import org.rocksdb.WALRecoveryMode;

/** One opening of RocksDB, with the options that it needs for as long as it is open. */
final class Database implements AutoCloseable {
    private static final int WRITE_BUFFER_BYTES = 8 << 20;

    private interface Mirror {
        void fill(Path folder) throws IOException;
    }

    private final Options options;
    private final RocksDB rocks;

    /** A temporary folder that stands in for a database whose list of tables is damaged. */
    private final @Nullable Path mirror;

    private Database(DataDirectory directory, Options options, boolean readOnly, @Nullable Mirror mirrored)
            throws IOException, RocksDBException {
        this.options = options.setMaxTotalWalSize(32 << 20)
                .setCompressionType(CompressionType.LZ4_COMPRESSION)
                .setMaxManifestFileSize(4 << 20)
                // Leaves threads for the usual compactions while one gives space back, so that no save waits for it.
                .setMaxBackgroundJobs(4)
                .setMaxBgErrorResumeCount(0)
                .setInfoLogLevel(InfoLogLevel.WARN_LEVEL)
                .setKeepLogFileNum(2)
                .setMaxLogFileSize(1 << 20)
                .setStatsDumpPeriodSec(0);
        this.mirror = mirrored == null ? null : Files.createTempDirectory("stillframe");
        String path = (mirror == null ? directory.database() : mirror).toString();
        try {
            if (mirrored != null && mirror != null) {
                mirrored.fill(mirror);
            }
            this.rocks = readOnly ? RocksDB.openReadOnly(options, path) : RocksDB.open(options, path);
        } catch (IOException | RocksDBException e) {
            options.close();
            deleteMirror(mirror);
            throw e;
        }
    }

    /** Creates one of so many databases that are written at the same time, and so share the memory of a few. */
    static Database create(DataDirectory directory, int together) throws IOException, RocksDBException {
        long buffer = Math.min(WRITE_BUFFER_BYTES, Math.max(1 << 20, 4L * WRITE_BUFFER_BYTES / together));
        return new Database(directory, new Options().setCreateIfMissing(true).setWriteBufferSize(buffer), false, null);
    }

    /**
     * Opens the database as far as its log can be trusted. Throws {@link MalformedException} if that is not as far as it
     * was synced. Opening to write drops the rest of the log for good, so open it to read first.
     */
    static Database open(DataDirectory directory, boolean readOnly) throws IOException, RocksDBException {
        directory.requireLog();
        LogMark mark = directory.readMark();
        // Only with a mark is it safe to take any damage for the end of the log.
        WALRecoveryMode mode =
                mark == null ? WALRecoveryMode.TolerateCorruptedTailRecords : WALRecoveryMode.PointInTimeRecovery;
        TableList tables = mark == null ? null : TableList.current(directory.database());
        TableList torn = tables != null && tables.damaged() ? tables : null;
        if (torn != null && !readOnly) {
            torn.dropDamage();
        }
        Options options = new Options().setWalRecoveryMode(mode).setWriteBufferSize(WRITE_BUFFER_BYTES);
        if (!readOnly) {
            // Nothing is read while a member runs, so changes need no sorting until they are flushed.
            options.setMemTableConfig(new VectorMemTableConfig()).setAllowConcurrentMemtableWrite(false);
        }
        Database database =
                new Database(directory, options, readOnly, readOnly && torn != null ? torn::mirrorInto : null);
        try {
            if (mark != null) {
                mark.check(database.position().sequence());
            }
            return database;
        } catch (MalformedException e) {
            database.close();
            throw e;
        }
    }

    /** Opens a damaged database to read. Only if it is to stop at damage in the log must all its tables be there. */
    static Database salvage(DataDirectory directory, WALRecoveryMode mode) throws IOException, RocksDBException {
        TableList current = TableList.current(directory.database());
        TableList list = current == null ? TableList.newest(directory.database()) : current.damaged() ? current : null;
        // Without its checks, RocksDB reads on past damage in any mode.
        return new Database(
                directory,
                toSalvage(mode).setParanoidChecks(mode == WALRecoveryMode.PointInTimeRecovery),
                true,
                list == null ? null : list::mirrorInto);
    }

    /** Opens a database to read from all the tables and logs that are there, whatever its list of tables says. */
    static Database salvageUnlisted(DataDirectory directory) throws IOException, RocksDBException {
        return new Database(
                directory,
                toSalvage(WALRecoveryMode.PointInTimeRecovery),
                true,
                folder -> TableList.mirrorAll(directory.database(), folder));
    }

    private static Options toSalvage(WALRecoveryMode mode) {
        return new Options().setWalRecoveryMode(mode).setMaxOpenFiles(256);
    }

    RocksDB rocks() {
        return rocks;
    }

    /** The last change that it holds. */
    LogMark position() {
        return new LogMark(rocks.getLatestSequenceNumber());
    }

    /** Throws {@link MalformedException} if the head is missing or is not signed. */
    RecordReader readHead(Cluster cluster) throws RocksDBException {
        byte[] head = rocks.get(Records.HEAD);
        return new RecordReader(cluster, key -> head);
    }

    RocksIterator iterator() {
        try (ReadOptions once = new ReadOptions().setFillCache(false)) {
            return rocks.newIterator(once);
        }
    }

    /** Whether a failure is damage to the files, and not a disk that is full or busy. */
    static boolean isDamage(RocksDBException e) {
        Status.Code code =
                e.getStatus() == null ? Status.Code.IOError : e.getStatus().getCode();
        return code == Status.Code.Corruption
                || code == Status.Code.InvalidArgument
                || code == Status.Code.NotFound
                || cause(e).contains("No such file");
    }

    static String cause(Exception e) {
        return String.valueOf(e.getMessage()).replaceAll("\\p{Cntrl}", " ");
    }

    @Override
    public void close() {
        rocks.close();
        options.close();
        deleteMirror(mirror);
    }

    private static void deleteMirror(@Nullable Path folder) {
        try {
            if (folder != null) {
                DurableFiles.delete(folder);
            }
        } catch (IOException e) { // It holds only links and a small file.
        }
    }
}
