package io.stillframe.internal.storage;

import io.stillframe.internal.trust.Cluster;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** A member's data directory: whose it is, in which format, and that one process alone uses it. */
final class DataDirectory implements AutoCloseable {
    private static final String FORMAT_1 = "stillframe data format 1";

    /** Adds copies and slots. A directory stays in format 1 until it needs them, so release 1.0.0 can still open it. */
    private static final String FORMAT_2 = "stillframe data format 2";
    /** Closing any channel to a file drops all this process's locks on it, so a second one must never be opened. */
    private static final Set<Path> IN_USE = ConcurrentHashMap.newKeySet();

    private final Path path;
    private final Path realPath;
    private final FileChannel lock;
    private final String owner;
    private String format = FORMAT_1;

    private DataDirectory(Path path, Path realPath, FileChannel lock, String owner) {
        this.path = path;
        this.realPath = realPath;
        this.lock = lock;
        this.owner = owner;
    }

    /** Whether a member's data was ever completely set up there. */
    static boolean exists(Path path) {
        return Files.exists(marker(path));
    }

    /** Takes the directory for this process, creating it if need be. */
    static DataDirectory lock(Path path, Cluster cluster, int me) throws IOException {
        Path realPath = Files.createDirectories(path).toRealPath();
        IOException inUse =
                new IOException(path + " is in use by another process: member " + me + " is already running");
        if (!IN_USE.add(realPath)) {
            throw inUse;
        }
        try {
            FileChannel channel =
                    FileChannel.open(path.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
            if (channel.tryLock() == null) {
                channel.close();
                throw inUse;
            }
            return new DataDirectory(path, realPath, channel, "member " + me + " of cluster " + cluster.id());
        } catch (IOException e) {
            IN_USE.remove(realPath);
            throw e;
        }
    }

    Path database() {
        return path.resolve("rocksdb");
    }

    boolean hasLog() throws IOException {
        if (!Files.isDirectory(database())) {
            return false;
        }
        try (Stream<Path> files = Files.list(database())) {
            return files.anyMatch(file -> file.toString().endsWith(".log"));
        }
    }

    /** Declares the directory complete. Until then it counts as missing. */
    void mark() throws IOException {
        mark(FORMAT_1);
    }

    /** Declares that the directory may hold what only format 2 has. */
    void upgrade() throws IOException {
        if (!format.equals(FORMAT_2)) {
            mark(FORMAT_2);
            format = FORMAT_2;
        }
    }

    private void mark(String newFormat) throws IOException {
        Path draft = Files.writeString(path.resolve("FORMAT.new"), newFormat + "\n" + owner + "\n");
        try (FileChannel file = FileChannel.open(draft, StandardOpenOption.WRITE)) {
            file.force(true);
        }
        Files.move(draft, marker(path), StandardCopyOption.ATOMIC_MOVE);
        if (path.getFileSystem().supportedFileAttributeViews().contains("posix")) {
            try (FileChannel directory = FileChannel.open(path, StandardOpenOption.READ)) {
                directory.force(true);
            }
        }
    }

    /** Insists that the directory is this member's, in a format that this release reads. */
    void check() throws IOException {
        List<String> lines = new String(Files.readAllBytes(marker(path)), StandardCharsets.UTF_8)
                .lines()
                .toList();
        if (lines.size() < 2 || !lines.get(0).matches("stillframe data format \\d{1,9}")) {
            throw corrupt("its FORMAT file is damaged");
        }
        format = lines.get(0);
        if (!format.equals(FORMAT_1) && !format.equals(FORMAT_2)) {
            throw new IOException(path + " has " + lines.get(0) + ", which needs a newer release");
        }
        if (!lines.get(1).equals(owner)) {
            throw new IOException(path + " belongs to another member or cluster, not to " + owner);
        }
    }

    IOException corrupt(String cause) {
        return new IOException(path + " is corrupt (" + cause + "): move it away and start with --recover");
    }

    private static Path marker(Path path) {
        return path.resolve("FORMAT");
    }

    @Override
    public void close() {
        try {
            lock.close();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } finally {
            IN_USE.remove(realPath);
        }
    }
}
