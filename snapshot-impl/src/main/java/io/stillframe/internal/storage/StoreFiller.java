package io.stillframe.internal.storage;

import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.rocksdb.FlushOptions;
import org.rocksdb.RocksDBException;
import org.rocksdb.WriteBatch;
import org.rocksdb.WriteOptions;

/**
 * Writes the first checkpoint of members that have never run, all at once and a segment at a time. It replaces what
 * their directories hold. Each counts as missing until it is whole, so a kill leaves nothing that could be served.
 */
public final class StoreFiller implements Closeable {
    private static final int BATCH_BYTES = 1 << 20;

    private final List<DataDirectory> locked = new ArrayList<>();
    private final Map<DataDirectory, Database> databases = new LinkedHashMap<>();
    private @Nullable WriteBatch batch;

    private StoreFiller() {}

    /** Takes each member's data directory, by its number. */
    public static StoreFiller begin(Map<Integer, Path> directories, Cluster cluster) throws IOException {
        StoreFiller filler = new StoreFiller();
        try {
            for (Map.Entry<Integer, Path> member : directories.entrySet()) {
                filler.locked.add(DataDirectory.lock(member.getValue(), cluster, member.getKey()));
            }
            for (DataDirectory directory : filler.locked) {
                filler.create(directory, directories.size());
            }
            return filler;
        } catch (IOException | RuntimeException e) {
            filler.close();
            throw e;
        }
    }

    /** Sets up a member that has never run, in a cluster that starts empty. */
    public static void createEmpty(Path data, Cluster cluster, int me) throws IOException {
        try (StoreFiller filler = begin(Map.of(me, data), cluster)) {
            filler.finish(View.initial(cluster.n()).stamps());
        }
    }

    static void startRecovery(DataDirectory directory, Cluster cluster) throws IOException {
        try (StoreFiller filler = new StoreFiller()) {
            filler.create(directory, 1);
            filler.finish(View.initial(cluster.n()).stamps(), true);
        }
    }

    private void create(DataDirectory directory, int together) throws IOException {
        NativeLibrary.load(directory.path());
        directory.beginFilling();
        try {
            databases.put(directory, Database.create(directory, together));
        } catch (RocksDBException e) {
            throw failure(directory, e);
        }
        batch = batch == null ? new WriteBatch() : batch;
    }

    public void put(int owner, Leaf segment) throws IOException {
        if (batch != null) {
            Records.put(owner, segment, new RocksWrite(batch));
            if (batch.getDataSize() >= BATCH_BYTES) {
                write(batch, false);
            }
        }
    }

    /** Completes the directories. The segments that were put must be exactly those that the stamps name. */
    public void finish(List<Stamp> stamps) throws IOException {
        finish(stamps, false);
    }

    private void finish(List<Stamp> stamps, boolean recovering) throws IOException {
        if (batch != null) {
            new RocksWrite(batch)
                    .put(Records.HEAD, Records.head(0, recovering, stamps).toBytes());
            write(batch, true);
        }
        for (DataDirectory directory : List.copyOf(databases.keySet())) {
            LogMark synced;
            try (Database database = Objects.requireNonNull(databases.remove(directory))) {
                synced = database.position();
            }
            directory.finishFilling(synced);
        }
    }

    /** No log is needed, as an unfinished directory is never read. The flush at the end syncs everything. */
    private void write(WriteBatch changes, boolean last) throws IOException {
        try (WriteOptions unlogged = new WriteOptions().setDisableWAL(true);
                FlushOptions waiting = new FlushOptions().setWaitForFlush(true)) {
            for (Map.Entry<DataDirectory, Database> each : databases.entrySet()) {
                try {
                    each.getValue().rocks().write(unlogged, changes);
                    if (last) {
                        each.getValue().rocks().flush(waiting);
                    }
                } catch (RocksDBException e) {
                    throw failure(each.getKey(), e);
                }
            }
        }
        changes.clear();
    }

    private static IOException failure(DataDirectory directory, RocksDBException e) {
        return new IOException("cannot write " + directory.path() + ": " + Database.cause(e), e);
    }

    @Override
    public void close() {
        databases.values().forEach(Database::close);
        if (batch != null) {
            batch.close();
        }
        locked.forEach(DataDirectory::close);
    }
}
