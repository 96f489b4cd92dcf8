package io.stillframe.internal.storage;

import io.stillframe.internal.state.Equivocation;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.wire.MalformedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/** Keeps the checkpoint in RocksDB. A save writes only what changed, in one synced batch. It is read only at start. */
public final class RocksStore implements Store {
    private final DataDirectory directory;
    private final Cluster cluster;
    private final KeptProofs proofs;
    private final WriteOptions synced;

    /** Null after a failed write: what the disk has is then known only by reading it again. */
    private @Nullable Database db;

    private @Nullable Compactor compactor;
    private Checkpoint last;
    private Records records;

    private RocksStore(DataDirectory directory, Cluster cluster) throws IOException {
        this.directory = directory;
        this.cluster = cluster;
        this.proofs = new KeptProofs(directory.path(), cluster);
        this.last = Checkpoint.initial(cluster.n(), false);
        this.records = new Records(cluster.n());
        this.synced = new WriteOptions().setSync(true);
    }

    /** Whether a member's data was completely set up there. */
    public static boolean exists(Path data) {
        return DataDirectory.exists(data);
    }

    /**
     * Opens a member's data directory, and checks all that it holds against the owners' signatures and the limits. A
     * refusal changes nothing in it.
     *
     * @param recover whether to rebuild the directory from the other members if it is gone; no matter if it is there
     * @throws IOException with one line that names the cause
     */
    public static RocksStore open(Path data, Cluster cluster, int me, boolean recover) throws IOException {
        if (Files.notExists(data)) {
            requireRecovery(data, cluster, recover);
        }
        DataDirectory directory = DataDirectory.lock(data, cluster, me);
        RocksStore store = null;
        try {
            NativeLibrary.load(data);
            if (!directory.holdsData()) {
                requireRecovery(data, cluster, recover);
                StoreFiller.startRecovery(directory, cluster);
            }
            store = new RocksStore(directory, cluster);
            store.load(true);
            return store;
        } catch (IOException | RuntimeException e) {
            if (store == null) {
                directory.close();
            } else {
                store.close();
            }
            throw e;
        }
    }

    private static void requireRecovery(Path data, Cluster cluster, boolean recover) throws IOException {
        if (cluster.n() == 1) {
            throw new IOException(
                    data
                            + " is missing or empty, and --recover needs other members to rebuild it from: make a new cluster with `stillframe restore`, from a backup");
        } else if (!recover) {
            throw new IOException(
                    data + " is missing or empty: start with --recover to rebuild it from the other members."
                            + " If fewer than " + DataDirectory.othersNeeded(cluster)
                            + " of them have their data, use `stillframe backup --dir` and `stillframe restore`");
        }
    }

    /** After a failed write, the states are read only once the disk takes writes again, as that is tried often. */
    private Database load(boolean atStart) throws IOException {
        try {
            directory.check();
            RecordReader checked;
            try (Database unchanged = Database.open(directory, true)) {
                checked = atStart ? read(unchanged) : null;
            }
            Database opened = Database.open(directory, false);
            db = opened;
            RecordReader reader = checked == null ? read(opened) : checked;
            last = reader.checkpoint();
            directory.resume(opened.position());
            compactor = new Compactor(opened.rocks(), liveBytes());
            writeBesideHead(opened, batch -> records = reader.resume(batch));
            return opened;
        } catch (RocksDBException e) {
            throw failure(e);
        } catch (MalformedException e) {
            closeDatabase();
            throw directory.corrupt(e.getMessage());
        } catch (IOException | RuntimeException | Error e) {
            closeDatabase();
            throw e;
        }
    }

    private RecordReader read(Database from) throws IOException, RocksDBException {
        RecordReader reader = from.readHead(cluster);
        try (RocksIterator all = from.iterator()) {
            for (all.seekToFirst(); all.isValid(); all.next()) {
                reader.read(all.key(), all.value());
            }
            all.status();
        }
        View view = reader.checkpoint().view();
        for (int owner = 0; owner < view.size(); owner++) {
            StateSize size = new StateSize();
            view.state(owner).from("").forEachRemaining(size::add);
            directory.requireWithinLimits(owner, size);
        }
        return reader;
    }

    @Override
    public Checkpoint last() {
        return last;
    }

    @Override
    public void save(Checkpoint checkpoint) throws IOException {
        write(open(), batch -> records.save(checkpoint, batch), false);
        for (int owner = 0; owner < cluster.n(); owner++) {
            freed(last.view().state(owner).bytes()
                    - checkpoint.view().state(owner).bytes());
        }
        last = checkpoint;
    }

    @Override
    public void copy(StateSlice slice) throws IOException {
        writeBesideHead(open(), batch -> records.copy(slice, batch));
    }

    @Override
    public void discard(Stamp stamp) throws IOException {
        writeBesideHead(open(), batch -> records.discard(stamp, batch));
    }

    @Override
    public List<Equivocation> equivocations() {
        return proofs.all();
    }

    @Override
    public void keep(Equivocation proof) throws IOException {
        proofs.keep(proof);
    }

    @Override
    public @Nullable String maintain() {
        long usable;
        try {
            usable = directory.usableBytes();
        } catch (IOException e) {
            return "the data directory cannot be reached: " + Database.cause(e);
        }
        if (compactor != null) {
            compactor.maintain(liveBytes(), usable);
        }
        return usable < Limits.BATCH_BYTES
                ? "the disk has almost no space left: less than " + (Limits.BATCH_BYTES >> 20) + " MiB"
                : null;
    }

    private long liveBytes() {
        return IntStream.range(0, cluster.n())
                .mapToLong(owner -> last.view().state(owner).bytes())
                .sum();
    }

    private void freed(long bytes) {
        if (compactor != null && bytes > 0) {
            compactor.freed(bytes);
        }
    }

    private Database open() throws IOException {
        return db == null ? load(false) : db;
    }

    /** Every batch holds the head, so a log that reaches the mark has the latest one, even if an earlier log is lost. */
    private void writeBesideHead(Database open, Consumer<Records.AtomicWrite> changes) throws IOException {
        write(open, changes, true);
    }

    private void write(Database open, Consumer<Records.AtomicWrite> changes, boolean repeatHead) throws IOException {
        try (WriteBatch batch = new WriteBatch()) {
            changes.accept(new RocksWrite(batch));
            if (batch.count() > 0) {
                if (repeatHead) {
                    records.repeatHead(new RocksWrite(batch));
                }
                open.rocks().write(synced, batch);
                directory.mark(open.position());
                // Only large states are copied, so a slot that is cleared is worth giving back.
                freed(batch.hasDeleteRange() ? Compactor.ALWAYS_BYTES : 0);
            }
        } catch (RocksDBException e) {
            throw failure(e);
        } catch (IOException | RuntimeException | Error e) {
            // The records may have moved on without the disk.
            closeDatabase();
            throw e;
        }
    }

    private IOException failure(RocksDBException e) {
        closeDatabase();
        return Database.isDamage(e) ? directory.corrupt(Database.cause(e)) : new IOException(Database.cause(e), e);
    }

    private void closeDatabase() {
        if (compactor != null) {
            compactor.close();
            compactor = null;
        }
        if (db != null) {
            db.close();
            db = null;
        }
    }

    @Override
    public void close() {
        closeDatabase();
        synced.close();
        directory.close();
    }
}
