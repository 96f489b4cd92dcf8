package io.stillframe.internal.storage;

import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.wire.MalformedException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.rocksdb.RocksDBException;
import org.rocksdb.RocksIterator;
import org.rocksdb.WALRecoveryMode;

/** What a stopped member's data directory still holds under valid signatures, even if it is damaged. It changes nothing. */
public final class StoppedStore implements AutoCloseable {
    /** One way to open the database, and what it gives. */
    private record Reading(Database db, RecordReader head, Set<Integer> lacking, List<StateSize> sizes) {
        boolean isBetterThan(Reading other) {
            return lacking.size() == other.lacking.size()
                    ? !Stamp.leq(head.stamps(), other.head.stamps())
                    : lacking.size() < other.lacking.size();
        }
    }

    private interface Opening {
        Database open() throws IOException, RocksDBException;
    }

    private final DataDirectory directory;
    private final Cluster cluster;
    private final Runnable progress;
    private final List<RocksIterator> iterators = new ArrayList<>();
    private final Reading reading;
    private @Nullable String damage;

    private StoppedStore(DataDirectory directory, Cluster cluster, Runnable progress) throws IOException {
        this.directory = directory;
        this.cluster = cluster;
        this.progress = progress;
        try {
            directory.check();
        } catch (MalformedException e) {
            damage = e.getMessage();
        }
        NativeLibrary.load(directory.path());
        this.reading = bestReading();
    }

    /** Checks every state, and calls {@code progress} for each segment. */
    public static StoppedStore open(Path data, Cluster cluster, int me, Runnable progress) throws IOException {
        if (!Files.isDirectory(data.resolve("rocksdb"))) {
            throw new IOException(data + " holds no data: the member has lost it, or has never started");
        }
        DataDirectory directory = DataDirectory.lockToRead(data, cluster, me);
        StoppedStore store = null;
        try {
            store = new StoppedStore(directory, cluster, progress);
            for (int owner = 0; owner < cluster.n(); owner++) {
                directory.requireWithinLimits(owner, store.reading.sizes().get(owner));
            }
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

    /**
     * Reading on past damage in the log gives the latest stamps, but their states only if nothing that was lost still
     * mattered. Stopping at the damage gives an earlier view that is whole. So of those that lack the least, the latest
     * is taken.
     */
    private Reading bestReading() throws IOException {
        List<Opening> openings = List.of(
                () -> Database.open(directory, true),
                () -> Database.salvage(directory, WALRecoveryMode.SkipAnyCorruptedRecords),
                () -> Database.salvage(directory, WALRecoveryMode.PointInTimeRecovery),
                () -> Database.salvageUnlisted(directory));
        Reading best = null;
        for (Opening opening : openings) {
            if (best != null && damage == null) {
                break;
            }
            Reading next = read(opening);
            if (next != null && (best == null || next.isBetterThan(best))) {
                if (best != null) {
                    best.db().close();
                }
                best = next;
            } else if (next != null) {
                next.db().close();
            }
        }
        if (best == null) {
            throw new IOException(directory.path() + " holds no signed view that can be read (" + damage
                    + "): use another member's disk, or an earlier backup");
        }
        return best;
    }

    private @Nullable Reading read(Opening opening) throws IOException {
        Database db = null;
        try {
            db = opening.open();
            Reading found = new Reading(db, db.readHead(cluster), new TreeSet<>(), new ArrayList<>());
            for (Stamp stamp : found.head().stamps()) {
                StateSize size = measure(found, stamp);
                found.sizes().add(size == null ? new StateSize() : size);
                if (size == null) {
                    found.lacking().add(stamp.owner());
                }
            }
            return found;
        } catch (RocksDBException | MalformedException e) {
            noteDamage(e);
            if (db != null) {
                db.close();
            }
            return null;
        }
    }

    /** Null if the state is not the one that the stamp names. */
    private @Nullable StateSize measure(Reading from, Stamp stamp) {
        StateSize size = new StateSize();
        StateHasher hasher = new StateHasher();
        try (RocksIterator records = from.db().iterator()) {
            segments(records, from.head().slot(stamp.owner())).forEachRemaining(leaf -> {
                hasher.add(leaf);
                size.add(leaf);
                progress.run();
            });
            if (hasher.finish().equals(stamp.hash())) {
                return size;
            }
            records.status();
            throw new MalformedException("member " + stamp.owner() + "'s segments do not match its stamp");
        } catch (RocksDBException | MalformedException e) {
            noteDamage(e);
            return null;
        }
    }

    private void noteDamage(Exception e) {
        damage = damage == null ? Database.cause(e) : damage;
    }

    /** It ends early at a record that cannot be read. */
    private static Iterator<Leaf> segments(RocksIterator records, int slot) {
        // The slot alone could end the block before, which may be the damaged one. No name starts with a zero.
        records.seek(new byte[] {(byte) slot, 0});
        return Stream.generate(() -> {
                    byte[] key = records.isValid() ? records.key() : new byte[0];
                    if (key.length == 0 || key[0] != (byte) slot) {
                        return Optional.<Leaf>empty();
                    }
                    Leaf leaf = RecordReader.segment(key, records.value());
                    records.next();
                    return Optional.of(leaf);
                })
                .takeWhile(Optional::isPresent)
                .map(Optional::orElseThrow)
                .iterator();
    }

    public List<Stamp> stamps() {
        return reading.head().stamps();
    }

    public boolean recovering() {
        return reading.head().recovering();
    }

    /** Why the member would refuse to start from this directory, or null if it is intact. */
    public @Nullable String damage() {
        return damage;
    }

    /** The members whose states it no longer holds. */
    public Set<Integer> lacking() {
        return Set.copyOf(reading.lacking());
    }

    /** Reads a member's segments again, in order of names. A failing disk may give fewer this time. */
    public Iterator<Leaf> segments(int owner) {
        RocksIterator records = reading.db().iterator();
        iterators.add(records);
        return segments(records, reading.head().slot(owner));
    }

    @Override
    public void close() {
        iterators.forEach(RocksIterator::close);
        reading.db().close();
        directory.close();
    }
}
