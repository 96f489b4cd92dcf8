package io.stillframe.server.internal.cli;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;

/** Reads a file or a stream up to a limit, since it may be a pipe that never ends. */
final class BoundedInput {
    private BoundedInput() {}

    static byte[] file(Path file, int limit) throws IOException {
        if (Files.isDirectory(file)) {
            throw new IOException(file + " is a directory");
        }
        try (InputStream in = Files.newInputStream(file)) {
            return stream(in, file.toString(), limit);
        }
    }

    static byte[] stream(InputStream in, String name, int limit) throws IOException {
        byte[] bytes = in.readNBytes(limit + 1);
        if (bytes.length > limit) {
            throw new IOException(name + " is too large: it has more than " + limit + " bytes");
        }
        return bytes;
    }
}
