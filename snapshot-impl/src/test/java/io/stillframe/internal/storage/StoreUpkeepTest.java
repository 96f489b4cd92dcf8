package io.stillframe.internal.storage;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.state.Equivocation;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Limits;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class StoreUpkeepTest {
    private final SignedStates signed = new SignedStates("upkeep", 4);

    @TempDir
    Path data;

    @BeforeEach
    void create() throws IOException {
        StoreFiller.createEmpty(data, signed.cluster, 0);
    }

    private Store open() throws IOException {
        return RocksStore.open(data, signed.cluster, 0, false);
    }

    @ParameterizedTest
    @CsvSource({
        "12, 2, 142, valueBytes of at least 13",
        "13, 1, 142, valueDepth of at least 2",
        "13, 2, 141, stateBytes of at least 142"
    })
    void aLimitBelowWhatIsStoredIsRefused(int valueBytes, int valueDepth, long stateBytes, String cause)
            throws IOException {
        try (Store store = open()) {
            signed.put(store, 2, "x", "[[\"\\\"[[{\"],1]");
        }
        Cluster lowered = signed.with(new Limits(valueBytes, valueDepth, stateBytes));
        String message = assertThrows(IOException.class, () -> RocksStore.open(data, lowered, 0, false))
                .getMessage();
        assertTrue(message.contains("member 2 that need " + cause) && !message.contains("corrupt"), message);
        RocksStore.open(data, signed.with(new Limits(13, 2, 142)), 0, false).close();
    }

    private Equivocation lie(int liar, long timestamp) {
        MemberState other = MemberState.EMPTY.with(new Leaf("x", 1, new byte[] {'1'}));
        return new Equivocation(
                signed.sign(liar, timestamp, MemberState.EMPTY).stamp(),
                signed.sign(liar, timestamp, other).stamp());
    }

    @Test
    void theFirstProofAgainstEachLiarOutlastsARestartUnlessItIsDamaged() throws IOException {
        try (Store store = open()) {
            store.keep(lie(3, 5));
            store.keep(lie(3, 6));
            store.keep(lie(1, 7));
            store.keep(new Equivocation(lie(2, 1).first(), lie(2, 2).second()));
        }
        try (Store store = open()) {
            assertEquals(List.of(lie(1, 7), lie(3, 5)), store.equivocations());
        }
        byte[] proof = Files.readAllBytes(data.resolve("equivocation-1"));
        proof[10] ^= 1;
        Files.write(data.resolve("equivocation-1"), proof);
        try (Store store = open()) {
            assertEquals(List.of(lie(3, 5)), store.equivocations());
        }
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void deletedSpaceIsGivenBackWithNoFurtherWrite(boolean restartFirst) throws IOException {
        Store store = open();
        try {
            signed.put(store, 0, "kept", "1");
            for (int i = 0; i < 12; i++) {
                signed.put(store, 1, "x" + i, signed.noise(1_000_000));
            }
            store.save(new Checkpoint(store.last().view().join(signed.sign(1, 99, MemberState.EMPTY)), 1, false));
            if (restartFirst) {
                store.close();
                store = open();
            }
            assertTrue(bytesOnDisk() > 8_000_000);
            Store idle = store;
            Awaitility.await()
                    .pollInSameThread()
                    .atMost(Duration.ofMinutes(1))
                    .until(() -> idle.maintain() == null && bytesOnDisk() < 1_000_000);
        } finally {
            store.close();
        }
        try (Store again = open()) {
            assertEquals(List.of(1L, 99L, 0L, 0L), again.last().view().clock());
        }
    }

    private long bytesOnDisk() {
        return Arrays.stream(data.resolve("rocksdb").toFile().listFiles())
                .mapToLong(File::length)
                .sum();
    }

    @Test
    void theNativeLibraryIsLoadedElsewhereIfTheTemporaryDirectoryIsNoexec(@TempDir Path noexec, @TempDir Path other)
            throws IOException {
        List<Path> used = new ArrayList<>();
        NativeLibrary.Unpacker unpacker = folder -> {
            Path library = Files.createFile(folder.resolve("librocksdbjni.so"));
            if (folder.startsWith(noexec)) {
                throw new UnsatisfiedLinkError(library + ": " + library + ": failed to map segment from shared object");
            }
            used.add(folder.getParent());
        };
        NativeLibrary.loadFromFirst(List.of(noexec, other), unpacker);
        assertEquals(List.of(other), used);
        assertEquals(0, noexec.toFile().list().length + other.toFile().list().length);
        String message = assertThrows(
                        IOException.class,
                        () -> NativeLibrary.loadFromFirst(List.of(noexec, other.resolve("missing")), unpacker))
                .getMessage();
        assertTrue(
                message.contains(noexec + " (failed to map") && message.contains("noexec, add -Djava.io.tmpdir="),
                message);
    }
}
