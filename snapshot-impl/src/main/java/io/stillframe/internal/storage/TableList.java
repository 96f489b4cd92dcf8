package io.stillframe.internal.storage;

import io.stillframe.internal.wire.Writer;
import java.io.ByteArrayOutputStream;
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
import java.util.List;
import java.util.Optional;
import java.util.regex.Matcher;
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
    private static final Pattern TABLE = Pattern.compile("([0-9]{6,15})\\.sst");

    // The tags of a record's fields.
    private static final int FIRST_LOG = 2;
    private static final int NEXT_FILE = 3;
    private static final int LAST_SEQUENCE = 4;
    private static final int NEW_TABLE = 100;

    /** Higher than the number of any file or change. */
    private static final long PAST_ALL = 1L << 52;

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
            if (checksum(log.array(), at, length) != log.getInt(at)) {
                break;
            }
            int type = log.get(at + HEADER - 1);
            whole = type == WHOLE_RECORD || type == LAST_PART ? end : whole;
            int leftInBlock = BLOCK - end % BLOCK;
            at = leftInBlock < HEADER ? end + leftInBlock : end;
        }
        return new TableList(file, whole, whole < log.limit());
    }

    private static int checksum(byte[] log, int record, int length) {
        CRC32C checksum = new CRC32C();
        checksum.update(log, record + HEADER - 1, 1 + length);
        return Integer.rotateRight((int) checksum.getValue(), 15) + CHECKSUM_MASK;
    }

    private static byte[] start(Path file) throws IOException {
        try (InputStream in = Files.newInputStream(file)) {
            return in.readNBytes(MAX_BYTES);
        }
    }

    /** Fills an empty folder with the database as it would be without the damage: links, and this list cut short. */
    void mirrorInto(Path folder) throws IOException {
        link(file.toAbsolutePath().resolveSibling("."), folder);
        writeList(folder, Arrays.copyOf(start(file), wholeBytes));
    }

    /**
     * Fills an empty folder with links, and with a new list that names every table as one that may hold any key. RocksDB
     * has a repair that does this, but not in Java. What is read through it must be checked against the signatures.
     */
    static void mirrorAll(Path database, Path folder) throws IOException {
        ByteArrayOutputStream list = new ByteArrayOutputStream();
        append(
                list,
                new Writer()
                        .number(FIRST_LOG)
                        .number(0)
                        .number(NEXT_FILE)
                        .number(PAST_ALL)
                        .number(LAST_SEQUENCE)
                        .number(PAST_ALL));
        for (Path table : link(database.toAbsolutePath(), folder)) {
            Matcher name = TABLE.matcher(String.valueOf(table.getFileName()));
            if (name.matches()) {
                long number = Long.parseLong(name.group(1));
                // Its level, number and size, its first and last keys, and two numbers that order the tables by age.
                append(
                        list,
                        new Writer()
                                .number(NEW_TABLE)
                                .number(0)
                                .number(number)
                                .number(Files.size(table))
                                .sized(boundary(0))
                                .sized(boundary(0xff))
                                .number(number)
                                .number(number));
            }
        }
        writeList(folder, list.toByteArray());
    }

    /** A key of two equal bytes, with the type of a value and the sequence number 0. */
    private static byte[] boundary(int each) {
        return new byte[] {(byte) each, (byte) each, 1, 0, 0, 0, 0, 0, 0, 0};
    }

    private static void append(ByteArrayOutputStream list, Writer change) {
        byte[] body = change.toBytes();
        ByteBuffer record = ByteBuffer.allocate(HEADER + body.length)
                .order(ByteOrder.LITTLE_ENDIAN)
                .putInt(0)
                .putShort((short) body.length)
                .put((byte) WHOLE_RECORD)
                .put(body);
        int leftInBlock = BLOCK - list.size() % BLOCK;
        if (leftInBlock < record.capacity()) {
            list.writeBytes(new byte[leftInBlock]);
        }
        list.writeBytes(
                record.putInt(0, checksum(record.array(), 0, body.length)).array());
    }

    private static List<Path> link(Path database, Path folder) throws IOException {
        try (Stream<Path> files = Files.list(database)) {
            List<Path> linked = files.filter(each -> each.toString().matches(".*\\.(sst|log)"))
                    .toList();
            for (Path each : linked) {
                Files.createSymbolicLink(folder.resolve(String.valueOf(each.getFileName())), each);
            }
            return linked;
        }
    }

    private static void writeList(Path folder, byte[] list) throws IOException {
        Files.write(folder.resolve("MANIFEST-000001"), list);
        Files.writeString(folder.resolve("CURRENT"), "MANIFEST-000001\n");
    }

    void dropDamage() throws IOException {
        try (FileChannel channel = FileChannel.open(file, StandardOpenOption.WRITE)) {
            channel.truncate(wholeBytes).force(true);
        }
    }
}
