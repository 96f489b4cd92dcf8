package io.stillframe.internal.storage;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.wire.MalformedException;
import java.io.IOException;
import java.io.InputStream;
import java.io.RandomAccessFile;
import java.io.SyncFailedException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** A member's data directory: whose it is, in which format, and that one process alone uses it. */
final class DataDirectory implements AutoCloseable {
    private static final String LABEL = "stillframe data format ";

    /** Format 2 adds the mark, slots, kept proofs, and names in UTF-8. */
    private static final int FORMAT = 2;

    /** FORMAT has no checksum, so a flipped bit can look like a true statement. */
    private static final String UNLESS_DAMAGED =
            ". If that cannot be so, its FORMAT file is damaged: delete that file, and run this again";

    /** Closing any channel to a file drops all this process's locks on it, so a second one must never be opened. */
    private static final Set<Path> IN_USE = ConcurrentHashMap.newKeySet();

    private final Path path;
    private final Path realPath;
    private final @Nullable FileChannel lock;
    private final Cluster cluster;
    private final int me;
    private @Nullable RandomAccessFile mark;
    private @Nullable FileStore disk;

    private DataDirectory(Path path, Path realPath, @Nullable FileChannel lock, Cluster cluster, int me) {
        this.path = path;
        this.realPath = realPath;
        this.lock = lock;
        this.cluster = cluster;
        this.me = me;
    }

    /** Whether a member's data was ever completely set up there. */
    static boolean exists(Path path) {
        return Files.exists(path.resolve("FORMAT"));
    }

    /** Takes the directory for this process, creating it if need be. */
    static DataDirectory lock(Path path, Cluster cluster, int me) throws IOException {
        if (!Files.isDirectory(path)) {
            DurableFiles.syncParent(Files.createDirectories(path));
        }
        return take(path, cluster, me, false);
    }

    /** Keeps a member from running, and changes nothing: a failing disk is often mounted read-only. */
    static DataDirectory lockToRead(Path path, Cluster cluster, int me) throws IOException {
        return take(path, cluster, me, true);
    }

    private static DataDirectory take(Path path, Cluster cluster, int me, boolean toRead) throws IOException {
        Path realPath = path.toRealPath();
        IOException inUse = new IOException(path + " is in use by another process: member " + me + " is already running"
                + (toRead ? ", so stop it or use backup --url" : ""));
        if (!IN_USE.add(realPath)) {
            throw inUse;
        }
        try {
            Path file = path.resolve("lock");
            FileChannel channel = !toRead
                    ? FileChannel.open(file, StandardOpenOption.CREATE, StandardOpenOption.WRITE)
                    : Files.exists(file) ? FileChannel.open(file) : null;
            if (channel != null && channel.tryLock(0, Long.MAX_VALUE, toRead) == null) {
                channel.close();
                throw inUse;
            }
            return new DataDirectory(path, realPath, channel, cluster, me);
        } catch (IOException e) {
            IN_USE.remove(realPath);
            throw e;
        }
    }

    Path path() {
        return path;
    }

    long usableBytes() throws IOException {
        if (disk == null) {
            disk = Files.getFileStore(path);
        }
        return disk.getUsableSpace();
    }

    Path database() {
        return path.resolve("rocksdb");
    }

    /** Throws {@link MalformedException} if there is no log. RocksDB always has one, but would open without it. */
    void requireLog() throws IOException {
        try (Stream<Path> files = Files.isDirectory(database()) ? Files.list(database()) : Stream.empty()) {
            if (files.noneMatch(file -> file.toString().endsWith(".log"))) {
                throw new MalformedException("its write-ahead log is missing");
            }
        }
    }

    /** Whether there is a database that no one has declared unfinished, and so may hold what a member promised. */
    boolean holdsData() {
        return exists(path) || (Files.exists(database()) && !Files.exists(unfinished()));
    }

    /** Empties the directory and declares it unfinished. It counts as missing until {@link #finishFilling}. */
    void beginFilling() throws IOException {
        DraftFile.replace(unfinished(), formatText());
        DurableFiles.delete(path.resolve("FORMAT"));
        DurableFiles.delete(database());
    }

    void finishFilling(LogMark synced) throws IOException {
        DraftFile.replace(markFile(), synced.toBytes());
        DurableFiles.rename(unfinished(), path.resolve("FORMAT"));
    }

    /** Brings the directory to the current format, and gives it a mark that is synced. */
    void resume(LogMark synced) throws IOException {
        closeMark();
        DraftFile.replace(markFile(), synced.toBytes());
        mark = new RandomAccessFile(markFile().toString(), "rw");
        if (check() != FORMAT) {
            DraftFile.replace(path.resolve("FORMAT"), formatText());
        }
        Files.deleteIfExists(unfinished());
    }

    /** Overwrites the mark in place, with no sync: a power cut leaves this one or an earlier one. */
    void mark(LogMark synced) throws IOException {
        RandomAccessFile file = Objects.requireNonNull(mark);
        file.seek(0);
        file.write(synced.toBytes());
    }

    /** Null if the mark is missing, as in format 1, or damaged. */
    @Nullable
    LogMark readMark() throws IOException {
        try (InputStream in = Files.newInputStream(markFile())) {
            return LogMark.read(in.readNBytes(LogMark.BYTES + 1));
        } catch (NoSuchFileException e) {
            return null;
        }
    }

    /**
     * Insists that the directory is this member's, in a format that this release reads, and returns that format. Throws
     * {@link MalformedException} if it cannot tell.
     */
    int check() throws IOException {
        if (!exists(path)) {
            throw new MalformedException("its FORMAT file is missing");
        }
        List<String> lines;
        try (InputStream in = Files.newInputStream(path.resolve("FORMAT"))) {
            lines = new String(in.readNBytes(1024), UTF_8).lines().toList();
        }
        if (lines.size() < 2 || !lines.get(0).matches(LABEL + "[1-9]\\d{0,8}")) {
            throw new MalformedException("its FORMAT file is damaged");
        }
        int format = Integer.parseInt(lines.get(0).substring(LABEL.length()));
        if (format > FORMAT) {
            throw new IOException(path + " has " + lines.get(0) + ", which needs a newer release" + UNLESS_DAMAGED);
        }
        if (!lines.get(1).matches("member \\d+ of cluster \\S+")) {
            throw new MalformedException("its FORMAT file is damaged");
        }
        if (!lines.get(1).equals(owner())) {
            throw new IOException(path + " belongs to another member or cluster, not to " + owner() + UNLESS_DAMAGED);
        }
        return format;
    }

    /** A refusal that names the ways out. */
    IOException corrupt(@Nullable String cause) {
        String backup = "save what it still holds with `stillframe backup --dir D --member " + me
                + " --out F`, and make a new cluster with `stillframe restore`, from that or from other backups";
        return new IOException(path + " is corrupt (" + cause + "): "
                + (cluster.n() == 1
                        ? backup
                        : "if " + othersNeeded(cluster)
                                + " other members are up, move it away and start with --recover; if not, " + backup));
    }

    /** How many other members a recovery needs. With f = 0 that is all of them. */
    static int othersNeeded(Cluster cluster) {
        return Math.min(cluster.quorum(), cluster.n() - 1);
    }

    /** A refusal if the limits are lower than what a member's state needs. */
    void requireWithinLimits(int owner, StateSize size) throws IOException {
        String excess = size.excess(cluster.limits());
        if (excess != null) {
            throw new IOException(path + " holds segments of member " + owner + " that need " + excess
                    + ": put the earlier limit back in cluster.json, and delete data before you lower it");
        }
    }

    private String owner() {
        return "member " + me + " of cluster " + cluster.id();
    }

    private byte[] formatText() {
        return (LABEL + FORMAT + "\n" + owner() + "\n").getBytes(UTF_8);
    }

    private Path unfinished() {
        return path.resolve("FORMAT.new");
    }

    private Path markFile() {
        return path.resolve("SYNCED");
    }

    private void closeMark() throws IOException {
        try (RandomAccessFile file = mark) {
            mark = null;
            if (file != null) {
                file.getFD().sync();
            }
        } catch (SyncFailedException e) {
            // An earlier mark is still true.
        }
    }

    @Override
    public void close() {
        try (lock) {
            closeMark();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            IN_USE.remove(realPath);
        }
    }
}
