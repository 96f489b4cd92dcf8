package io.stillframe.demo.local;

import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.stream.Stream;

/** Whole directory trees. */
public final class Directories {
    private Directories() {}

    /** Does nothing if it is not there. */
    public static void delete(Path root) throws IOException {
        if (Files.exists(root)) {
            try (Stream<Path> tree = Files.walk(root)) {
                for (Path path : tree.sorted(Comparator.reverseOrder()).toList()) {
                    Files.deleteIfExists(path);
                }
            }
        }
    }

    /** The size of its files. {@link File} is used because it ignores files that are deleted meanwhile. */
    public static long bytes(File root) {
        File[] children = root.listFiles();
        return children == null
                ? root.length()
                : Arrays.stream(children).mapToLong(Directories::bytes).sum();
    }
}
