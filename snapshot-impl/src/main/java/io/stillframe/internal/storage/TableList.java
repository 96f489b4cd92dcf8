package io.stillframe.internal.storage;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.FileChannel;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Optional;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/**
 * RocksDB's MANIFEST, a second log, which lists the tables. A power cut can tear it too, and RocksDB has no mode that
 * tolerates that. Going back to its last whole record is safe if the mark and the signatures then still hold.
 *
 * @param wholeBytes where the last record before any damage ends
 */
record TableList(Path file, int wholeBytes, boolean damaged) {
    private static final Pattern NAME = Pattern.compile("MANIFEST-[0-9]{6,}");
    private static final int MAX_BYTES = 64 << 20;
    private static final int BLOCK = 32 << 10;

    /** A checksum of four bytes, a length of two, and a type. */
    private static final int HEADER = 7;

    private static final int WHOLE_RECORD = 1;
    private static final int LAST_PART = 4;
    private static final int CHECKSUM_MASK = 0xa282ead8;

    /** The one that the file CURRENT names; or null. */
    static @Nullable TableList current(Path database) throws IOException {
        try {
            String name = new String(start(database.resolve("CURRENT")), StandardCharsets.ISO_8859_1);
            return name.endsWith("\n") && NAME.matcher(name.strip()).matches()
                    ? read(database.resolve(name.strip()))
                    : null;
        } catch (NoSuchFileException e) {
            return null;
        }
    }

    /** The one with the highest number; or null. */
    static @Nullable TableList newest(Path database) throws IOException {
        try (Stream<Path> files = Files.list(database)) {
            Optional<Path> newest = files.filter(file ->
                            NAME.matcher(String.valueOf(file.getFileName())).matches())
                    .max(Comparator.comparing((Path file) -> file.toString().length())
                            .thenComparing(Comparator.naturalOrder()));
            return newest.isEmpty() ? null : read(newest.get());
        }
    }

    private static TableList read(Path file) throws IOException {
        ByteBuffer log = ByteBuffer.wrap(start(file)).order(ByteOrder.LITTLE_ENDIAN);
        int whole = 0;
        for (int at = 0; at + HEADER <= log.limit(); ) {
            int length = Short.toUnsignedInt(log.getShort(at + 4));
            int end = at + HEADER + length;
            if (end > log.limit()) {
                break;
            }
            CRC32C checksum = new CRC32C();
            checksum.update(log.array(), at + HEADER - 1, 1 + length);
            if (Integer.rotateRight((int) checksum.getValue(), 15) + CHECKSUM_MASK != log.getInt(at)) {
                break;
            }
            int type = log.get(at + HEADER - 1);
            whole = type == WHOLE_RECORD || type == LAST_PART ? end : whole;
            int leftInBlock = BLOCK - end % BLOCK;
            at = leftInBlock < HEADER ? end + leftInBlock : end;
        }
        return new TableList(file, whole, whole < log.limit());
    }

    private static byte[] start(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return in.readNBytes(MAX_BYTES);
        }
    }

    /** Fills an empty folder with the database as it would be without the damage: links, and this list cut short. */
    void mirrorInto(Path folder) throws IOException {
        try (Stream<Path> files = Files.list(file.toAbsolutePath().resolveSibling("."))) {
            for (Path each : files.filter(each -> each.toString().matches(".*\\.(sst|log)"))
                    .toList()) {
                Files.createSymbolicLink(folder.resolve(String.valueOf(each.getFileName())), each);
            }
        }
        String name = String.valueOf(file.getFileName());
        Files.write(folder.resolve(name), Arrays.copyOf(start(file), wholeBytes));
        Files.writeString(folder.resolve("CURRENT"), name + "\n");
    }

    void dropDamage() throws IOException {
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
            channel.truncate(wholeBytes).force(true);
        }
    }
}
