package io.stillframe.internal.config;

import io.stillframe.internal.storage.DraftFile;
import io.stillframe.internal.storage.DurableFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;

/** Reads and writes small text files. What it writes is whole or absent after a kill, and never replaces anything. */
final class ConfigFiles {
    private static final int MAX_BYTES = 1 << 20;

    private ConfigFiles() {}

    /** Reads UTF-8, or UTF-16 as Windows tools write it, and drops a byte-order mark. */
    static String read(Path file) {
        byte[] bytes;
        try (InputStream in = Files.newInputStream(file)) {
            bytes = in.readNBytes(MAX_BYTES + 1);
        } catch (IOException e) {
            throw StartupException.cannot("read", file, e);
        }
        if (bytes.length > MAX_BYTES) {
            throw new StartupException(file + " is over 1 MiB, so it cannot be the right file");
        }
        // All of these files begin with an ASCII character, which in UTF-16 has one zero byte.
        boolean bigEndian = bytes.length > 1 && (bytes[0] == 0 || bytes[0] == (byte) 0xfe);
        boolean littleEndian = bytes.length > 1 && (bytes[1] == 0 || bytes[1] == (byte) 0xfe);
        String text = new String(
                bytes,
                bigEndian
                        ? StandardCharsets.UTF_16BE
                        : littleEndian ? StandardCharsets.UTF_16LE : StandardCharsets.UTF_8);
        return text.startsWith("\ufeff") ? text.substring(1) : text;
    }

    static String readSecret(Path file) {
        try {
            String mode = DurableFiles.isPosix(file)
                    ? PosixFilePermissions.toString(Files.getPosixFilePermissions(file))
                    : "------";
            if (!mode.endsWith("------")) {
                throw new StartupException(file + " is open to other users (" + mode + "): run chmod 600 on it");
            }
        } catch (IOException e) {
            throw StartupException.cannot("read", file, e);
        }
        return read(file).strip();
    }

    static void write(Path file, String text, FileAttribute<?>... attributes) {
        try {
            DraftFile.create(file, text.getBytes(StandardCharsets.UTF_8), attributes);
        } catch (IOException e) {
            throw StartupException.cannot("write", file, e);
        }
    }

    static void writeSecret(Path file, String text) {
        write(file, text, DurableFiles.mode(file, "rw-------"));
    }

    static void createDirectories(Path directory) {
        try {
            Files.createDirectories(directory);
        } catch (IOException e) {
            throw StartupException.cannot("create", directory, e);
        }
    }

    static void createPrivateDirectory(Path directory) {
        try {
            Files.createDirectory(directory, DurableFiles.mode(directory, "rwx------"));
            DurableFiles.syncParent(directory);
        } catch (IOException e) {
            throw StartupException.cannot("create", directory, e);
        }
    }

    static void delete(Path file) {
        try {
            if (Files.deleteIfExists(file)) {
                DurableFiles.syncParent(file);
            }
        } catch (IOException e) {
            throw StartupException.cannot("delete", file, e);
        }
    }
}
