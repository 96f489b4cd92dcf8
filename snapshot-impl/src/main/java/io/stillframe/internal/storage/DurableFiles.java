package io.stillframe.internal.storage;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.stream.Stream;

/** Changes to directories that are on the disk when they return. */
public final class DurableFiles {
    private DurableFiles() {}

    /** Renames in one step. A file that has the new name is replaced. */
    public static void rename(Path from, Path to) throws IOException {
        Files.move(from, to, StandardCopyOption.ATOMIC_MOVE);
        syncParent(to);
    }

    /** Deletes a file, or a directory with all that is in it, if it is there. It follows no link. */
    public static void delete(Path root) throws IOException {
        if (Files.exists(root, LinkOption.NOFOLLOW_LINKS)) {
            try (Stream<Path> tree = Files.walk(root)) {
                for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
                    Files.deleteIfExists(path);
                }
            }
            syncParent(root);
        }
    }

    /** Makes it last that a name was added or removed. Windows has no way to, and no need. */
    public static void syncParent(Path file) throws IOException {
        if (isPosix(file)) {
            try (FileChannel parent = FileChannel.open(file.toAbsolutePath().resolveSibling("."))) {
                parent.force(true);
            }
        }
    }

    /** Permissions such as {@code rw-------} for a new file, where the file system has them. */
    public static FileAttribute<?>[] mode(Path file, String mode) {
        return isPosix(file)
                ? new FileAttribute<?>[] {PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString(mode))}
                : new FileAttribute<?>[0];
    }

    public static boolean isPosix(Path file) {
        return file.getFileSystem().supportedFileAttributeViews().contains("posix");
    }
}
