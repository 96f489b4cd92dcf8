package io.stillframe.internal.storage;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;
import org.rocksdb.NativeLibraryLoader;
import org.rocksdb.RocksDB;

/** Loads RocksDB's native code without leaving a copy of it in the temporary directory each time a member is killed. */
final class NativeLibrary {
    private static boolean loaded;

    private NativeLibrary() {}

    static synchronized void load() {
        if (loaded) {
            return;
        }
        try {
            Path folder = Files.createTempDirectory("stillframe");
            NativeLibraryLoader.getInstance().loadLibrary(folder.toString());
            RocksDB.loadLibrary();
            loaded = true;
            try (Stream<Path> files = Files.list(folder)) {
                // Windows refuses while the library is in use; RocksDB then deletes it at exit.
                Stream.concat(files, Stream.of(folder))
                        .forEachOrdered(file -> file.toFile().delete());
            }
        } catch (IOException e) {
            throw new UncheckedIOException("cannot unpack RocksDB into the temporary directory: " + e.getMessage(), e);
        }
    }
}
