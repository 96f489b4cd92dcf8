package io.stillframe.internal.storage;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.state.View;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DiskDamageTest {
    private static final int WRITES = 40;
    private static final int RECORD_HEADER = 7;

    private SignedStates signed = new SignedStates("damage", 1);
    private final List<Long> recordEnds = new ArrayList<>();

    @TempDir
    Path data;

    private Store open() throws IOException {
        return RocksStore.open(data, signed.cluster, 0, false);
    }

    private View writeAll() throws IOException {
        StoreFiller.createEmpty(data, signed.cluster, 0);
        try (Store store = open()) {
            for (int i = 0; i < WRITES; i++) {
                signed.put(store, 0, "x" + i, signed.noise(100));
                recordEnds.add(Files.size(newest(".log")));
            }
            return store.last().view();
        }
    }

    private Path newest(String part) throws IOException {
        try (Stream<Path> files = Files.list(data.resolve("rocksdb"))) {
            return files.filter(file -> file.getFileName().toString().contains(part))
                    .max(Comparator.naturalOrder())
                    .orElseThrow();
        }
    }

    private static void change(Path file, UnaryOperator<byte[]> how) throws IOException {
        Files.write(file, how.apply(Files.readAllBytes(file)));
    }

    /** Appends a record like the first, of which only a third reached the disk. */
    private static byte[] tear(byte[] log) {
        int length = RECORD_HEADER + (log[4] & 0xff) + ((log[5] & 0xff) << 8);
        byte[] torn = Arrays.copyOf(log, log.length + length);
        System.arraycopy(log, 0, torn, log.length, Math.max(RECORD_HEADER + 1, length / 3));
        return torn;
    }

    private Map<Path, Integer> contents() throws IOException {
        Map<Path, Integer> contents = new TreeMap<>();
        try (Stream<Path> files = Files.walk(data)) {
            for (Path file : files.filter(Files::isRegularFile).toList()) {
                contents.put(file, Arrays.hashCode(Files.readAllBytes(file)));
            }
        }
        return contents;
    }

    private String refusal() throws IOException {
        Map<Path, Integer> before = contents();
        String message = assertThrows(IOException.class, this::open).getMessage();
        assertTrue(
                message.contains("is corrupt") && message.contains("backup --dir") && message.contains("restore"),
                message);
        assertEquals(before, contents());
        return message;
    }

    private StoppedStore salvage() throws IOException {
        return StoppedStore.open(data, signed.cluster, 0, () -> {});
    }

    @ParameterizedTest
    @ValueSource(strings = {".log", "MANIFEST"})
    void aTornTailLosesNothing(String file) throws IOException {
        View view = writeAll();
        change(newest(file), DiskDamageTest::tear);
        try (StoppedStore disk = salvage()) {
            assertNull(disk.damage());
        }
        try (Store store = open()) {
            assertEquals(view, store.last().view());
            signed.put(store, 0, "after", "1");
        }
        try (Store store = open()) {
            assertEquals(List.of(WRITES + 1L), store.last().view().clock());
        }
    }

    @Test
    void aMarkThatAPowerCutLeftBehindIsHarmless() throws IOException {
        View view = writeAll();
        Files.write(data.resolve("SYNCED"), new LogMark(3).toBytes());
        change(newest(".log"), DiskDamageTest::tear);
        try (Store store = open()) {
            assertEquals(view, store.last().view());
        }
    }

    @ParameterizedTest
    @CsvSource({"length, 10", "sector, 10", "truncated, 10", "last, 39", "emptied, 0", "deleted, 0"})
    void lostWritesAreRefusedAndWhatIsLeftCanBeSaved(String damage, long left) throws IOException {
        writeAll();
        int eleventh = Math.toIntExact(recordEnds.get(9));
        change(newest(".log"), log -> {
            switch (damage) {
                case "length" -> log[eleventh + 5] ^= 0x40;
                case "sector" -> Arrays.fill(log, eleventh, eleventh + 512, (byte) 0);
                case "last" -> log[log.length - 1] ^= 1;
                default -> {
                    return Arrays.copyOf(log, damage.equals("truncated") ? eleventh : 0);
                }
            }
            return log;
        });
        if (damage.equals("deleted")) {
            Files.delete(newest(".log"));
        }
        assertFalse(refusal().contains("--recover"), "a lone member cannot recover");
        Map<Path, Integer> before = contents();
        try (StoppedStore disk = salvage()) {
            assertNotNull(disk.damage());
            assertEquals(Set.of(), disk.lacking());
            assertEquals(left, disk.stamps().get(0).timestamp());
        }
        assertEquals(before, contents());
    }

    @Test
    void withoutAValidMarkATornTailIsRefusedAsInTheFirstRelease() throws IOException {
        View view = writeAll();
        change(data.resolve("SYNCED"), mark -> new byte[mark.length]);
        change(newest(".log"), DiskDamageTest::tear);
        refusal();
        try (StoppedStore disk = salvage()) {
            assertEquals(view.stamps(), disk.stamps());
        }
    }

    @Test
    void theLogIsCheckedAgainAfterAFailedWrite() throws IOException {
        signed = new SignedStates("damage", 4);
        StoreFiller.createEmpty(data, signed.cluster, 0);
        try (Store store = open()) {
            signed.put(store, 0, "x", "1");
            assertThrows(RuntimeException.class, () -> store.save(Checkpoint.initial(1, false)));
            signed.put(store, 0, "y", "2");
            assertThrows(RuntimeException.class, () -> store.save(Checkpoint.initial(1, false)));
            Files.write(newest(".log"), new byte[0]);
            String message = assertThrows(IOException.class, () -> signed.put(store, 0, "z", "3"))
                    .getMessage();
            assertTrue(message.contains("was synced up to") && message.contains("--recover"), message);
        }
    }

    @Test
    void aDamagedTableCostsOnlyTheStatesInIt() throws IOException {
        signed = new SignedStates("damage", 4);
        StoreFiller.createEmpty(data, signed.cluster, 0);
        try (Store store = open()) {
            for (int owner = 0; owner < 4; owner++) {
                signed.put(store, owner, "x", signed.noise(50_000));
            }
        }
        open().close();
        change(newest(".sst"), table -> {
            table[75_000] ^= 1;
            return table;
        });
        refusal();
        try (StoppedStore disk = salvage()) {
            assertTrue(
                    disk.lacking().contains(1)
                            && !disk.lacking().contains(2)
                            && !disk.lacking().contains(3),
                    disk.lacking().toString());
            assertEquals(1, disk.stamps().get(1).timestamp());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"FORMAT", "rocksdb/CURRENT"})
    void aLostFileOfBookkeepingLeavesTheDataReadable(String file) throws IOException {
        View view = writeAll();
        open().close();
        Files.delete(data.resolve(file));
        refusal();
        try (StoppedStore disk = salvage()) {
            assertNotNull(disk.damage());
            assertEquals(view.stamps(), disk.stamps());
        }
    }

    @Test
    void aListOfTablesThatLostSyncedRecordsIsRefused() throws IOException {
        writeAll();
        open().close();
        change(newest("MANIFEST"), list -> {
            list[list.length / 2] ^= 1;
            return list;
        });
        refusal();
    }

    @Test
    void damageEarlyInALongLogLeavesTheViewBeforeIt() throws IOException {
        writeAll();
        View before;
        long end;
        try (Store store = open()) {
            signed.put(store, 0, "kept", "1");
            before = store.last().view();
            end = Files.size(newest(".log"));
            signed.put(store, 0, "damaged", signed.noise(40_000));
            signed.put(store, 0, "later", "1");
        }
        change(newest(".log"), log -> {
            log[(int) end + 100] ^= 1;
            return log;
        });
        refusal();
        try (StoppedStore disk = salvage()) {
            assertEquals(Set.of(), disk.lacking());
            assertEquals(before.stamps(), disk.stamps());
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"flipped", "halved", "deleted"})
    void allCanBeSavedWithoutTheListOfTables(String damage) throws IOException {
        View view = writeAll();
        for (int run = 0; run < 2; run++) {
            try (Store store = open()) {
                signed.put(store, 0, "x1", "" + run);
                view = store.last().view();
            }
        }
        open().close();
        change(newest("MANIFEST"), list -> {
            list[10] ^= (byte) (damage.equals("flipped") ? 1 : 0);
            return Arrays.copyOf(list, damage.equals("halved") ? list.length / 2 : list.length);
        });
        if (damage.equals("deleted")) {
            Files.delete(newest("MANIFEST"));
        }
        refusal();
        Map<Path, Integer> before = contents();
        try (StoppedStore disk = salvage()) {
            assertNotNull(disk.damage());
            assertEquals(Set.of(), disk.lacking());
            assertEquals(view.stamps(), disk.stamps());
        }
        assertEquals(before, contents());
    }

    @ParameterizedTest
    @ValueSource(ints = {23, 32, 46})
    void aFlippedBitThatLeavesFormatLegalHasAWayOut(int at) throws IOException {
        View view = writeAll();
        change(data.resolve("FORMAT"), text -> {
            text[at] ^= 1;
            return text;
        });
        assertTrue(assertThrows(IOException.class, this::open).getMessage().contains("delete that file"));
        Files.delete(data.resolve("FORMAT"));
        refusal();
        try (StoppedStore disk = salvage()) {
            assertEquals(view.stamps(), disk.stamps());
        }
    }
}
