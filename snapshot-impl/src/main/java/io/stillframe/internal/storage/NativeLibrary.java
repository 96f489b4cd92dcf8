package io.stillframe.internal.storage;

import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.StringJoiner;
import java.util.stream.Stream;
import org.rocksdb.NativeLibraryLoader;
import org.rocksdb.RocksDB;

/** Loads RocksDB's native code without leaving a copy of it behind each time a member is killed. */
final class NativeLibrary {
    interface Unpacker {
        /** Writes the library into a folder and loads it from there. */
        void loadFrom(Path folder) throws IOException;
    }

    private static boolean loaded;

    private NativeLibrary() {}

    /** Uses the data directory if the temporary directory is full, read-only or mounted noexec. */
    static synchronized void load(Path data) throws IOException {
        if (!loaded) {
            loadFromFirst(List.of(Path.of(System.getProperty("java.io.tmpdir")), data), folder -> {
                NativeLibraryLoader.getInstance()
                        .loadLibrary(folder.toAbsolutePath().toString());
                RocksDB.loadLibrary();
            });
            loaded = true;
        }
    }

    static void loadFromFirst(List<Path> places, Unpacker unpacker) throws IOException {
        StringJoiner causes = new StringJoiner(" or in ");
        for (Path place : places) {
            try {
                Path folder = Files.createTempDirectory(place, "stillframe");
                try {
                    unpacker.loadFrom(folder);
                    return;
                } finally {
                    delete(folder);
                }
            } catch (IOException | UnsatisfiedLinkError | RuntimeException e) {
                // The linker's message starts with the file's name, twice.
                String cause = e instanceof FileSystemException
                        ? "it cannot be written to"
                        : String.valueOf(e.getMessage()).replaceAll("\\S*librocksdb\\S*: ", "");
                causes.add(place + " (" + cause + ")");
            }
        }
        throw new IOException(
                "cannot load RocksDB's native library in " + causes
                        + ": if they are full or mounted noexec, add -Djava.io.tmpdir=DIR to STILLFRAME_JAVA_OPTS, with a directory that is neither");
    }

    private static void delete(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(folder)) {
            // Windows refuses while the library is in use; RocksDB then deletes it at exit.
            Stream.concat(files, Stream.of(folder))
                    .forEachOrdered(file -> file.toFile().delete());
        }
    }
}
