package io.stillframe.internal.storage;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.trust.Limits;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class RocksStoreTest {
    private final Random random = new Random(1);
    private final List<Identity> identities =
            Stream.generate(() -> Identity.generate(random)).limit(4).toList();
    private final Cluster cluster = cluster("one");

    @TempDir
    Path folder;

    private Path data;

    @BeforeEach
    void create() throws IOException {
        data = folder.resolve("data");
        StoreFiller.createEmpty(data, cluster, 0);
    }

    private Cluster cluster(String id) {
        return new Cluster(
                id, identities.stream().map(Identity::publicKeys).toList(), 1, Algorithm.LOG_F, Limits.DEFAULT);
    }

    private void save(Store store, int owner, UnaryOperator<MemberState> change) throws IOException {
        View floor = store.last().view();
        MemberState state = change.apply(floor.state(owner));
        Stamp stamp = Stamp.sign(
                cluster, identities.get(owner), owner, floor.stamp(owner).timestamp() + 1, state.hash());
        store.save(new Checkpoint(
                floor.join(new Stamped(stamp, state)), store.last().epoch() + 1, false));
    }

    private void put(Store store, int owner, String name, String json) throws IOException {
        long version = store.last().view().stamp(owner).timestamp() + 1;
        save(store, owner, state -> state.with(new Leaf(name, version, json.getBytes(StandardCharsets.UTF_8))));
    }

    private void assertRefused(String cause, Cluster as, int member) {
        String message = assertThrows(IOException.class, () -> RocksStore.open(data, as, member, false))
                .getMessage();
        assertTrue(message.contains(cause) && message.lines().count() == 1, message);
    }

    private Path log() throws IOException {
        try (Stream<Path> files = Files.list(data.resolve("rocksdb"))) {
            return files.filter(file -> file.toString().endsWith(".log"))
                    .max(Comparator.naturalOrder())
                    .orElseThrow();
        }
    }

    @Test
    void whatWasSavedComesBack() throws IOException {
        Checkpoint saved;
        try (Store store = RocksStore.open(data, cluster, 0, false)) {
            put(store, 0, "kept", "1");
            put(store, 3, "gone", "2");
            put(store, 3, "kept", "3");
            save(store, 3, state -> state.without("gone"));
            saved = store.last();
        }
        try (Store store = RocksStore.open(data, cluster, 0, false)) {
            assertEquals(saved, store.last());
            assertNull(store.last().view().state(3).get("gone"));
            assertArrayEquals(
                    new byte[] {'3'}, store.last().view().state(3).get("kept").value());
        }
    }

    @Test
    void oneUserAtATime() throws IOException {
        try (Store first = RocksStore.open(data, cluster, 0, false)) {
            assertRefused("in use", cluster, 0);
            put(first, 0, "still", "true");
        }
    }

    @Test
    void anotherMembersOrClustersOrReleasesDirectoryIsRefused() throws IOException {
        assertRefused("another member", cluster, 1);
        assertRefused("another member or cluster", cluster("two"), 0);
        Files.writeString(
                data.resolve("FORMAT"), Files.readString(data.resolve("FORMAT")).replace("format 2", "format 3"));
        assertRefused("newer release", cluster, 0);
    }

    @Test
    void existingDataIsNeverOverwritten() throws IOException {
        try (Store store = RocksStore.open(data, cluster, 0, false)) {
            put(store, 0, "x", "1");
        }
        try (Store store = RocksStore.open(data, cluster, 0, true)) {
            assertFalse(store.last().recovering());
            assertNotNull(store.last().view().state(0).get("x"));
        }
        Files.delete(data.resolve("FORMAT"));

        assertThrows(IOException.class, () -> RocksStore.open(data, cluster, 0, true));
    }

    @Test
    void aLostDirectoryNeedsRecoveryWhichOutlastsARestart() throws IOException {
        data = folder.resolve("lost");
        assertRefused("--recover", cluster, 0);

        RocksStore.open(data, cluster, 0, true).close();

        try (Store store = RocksStore.open(data, cluster, 0, false)) {
            assertTrue(store.last().recovering());
        }
    }

    @Test
    void damageInTheMiddleOfTheLogIsRefusedRatherThanRolledBack() throws IOException {
        try (Store store = RocksStore.open(data, cluster, 0, false)) {
            for (int i = 0; i < 20; i++) {
                put(store, 0, "x" + i, "1");
            }
        }
        byte[] bytes = Files.readAllBytes(log());
        bytes[20] ^= 1;
        Files.write(log(), bytes);

        assertRefused("corrupt", cluster, 0);
    }

    @Test
    void aLostLogIsRefusedRatherThanRolledBack() throws IOException {
        try (Store store = RocksStore.open(data, cluster, 0, false)) {
            put(store, 0, "x", "1");
        }
        Files.delete(log());

        assertRefused("corrupt", cluster, 0);
    }

    @Test
    void aValueThatItsOwnerDidNotSignIsRefused() throws IOException {
        try (Store store = RocksStore.open(data, cluster, 0, false)) {
            put(store, 2, "x", "1");
            View floor = store.last().view();
            MemberState edited = floor.state(2).with(new Leaf("x", 1, new byte[] {'2'}));
            List<Stamped> entries =
                    List.of(floor.get(0), floor.get(1), new Stamped(floor.stamp(2), edited), floor.get(3));
            store.save(new Checkpoint(new View(entries), 1, false));
        }

        assertRefused("member 2's segments do not match its stamp", cluster, 0);
    }

    private Stamped manySegments(long timestamp) {
        MemberState state = MemberState.EMPTY;
        for (int i = 0; i < 100; i++) {
            state = state.with(new Leaf("many" + i, 2, new byte[] {'2'}));
        }
        state = state.with(new Leaf("last", timestamp, new byte[] {'3'}));
        return new Stamped(Stamp.sign(cluster, identities.get(3), 3, timestamp, state.hash()), state);
    }

    private static List<StateSlice> halves(Stamped stamped) {
        List<Leaf> leaves = new ArrayList<>();
        stamped.state().from("").forEachRemaining(leaves::add);
        return List.of(
                new StateSlice(stamped, leaves.subList(0, 50), true, false),
                new StateSlice(stamped, leaves.subList(50, leaves.size()), false, true));
    }

    @Test
    void aSaveAfterACopyWritesOnlyWhatDiffersFromTheCopy() throws IOException {
        View after;
        try (Store store = RocksStore.open(data, cluster, 0, false)) {
            put(store, 3, "old", "1");

            for (StateSlice slice : halves(manySegments(2))) {
                store.copy(slice);
            }

            long before = Files.size(log());
            after = store.last().view().join(manySegments(3));
            store.save(new Checkpoint(after, 9, false));
            assertTrue(Files.size(log()) - before < 300, Files.size(log()) - before + " bytes");
        }
        try (Store store = RocksStore.open(data, cluster, 0, false)) {
            assertEquals(after, store.last().view());
            put(store, 3, "later", "4");
        }
        try (Store store = RocksStore.open(data, cluster, 0, false)) {
            assertNull(store.last().view().state(3).get("old"));
            assertEquals(4, store.last().view().state(3).get("later").version());
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2})
    void aCopyThatARestartCutsShortChangesNothingAndLeavesNothing(int slices) throws IOException {
        try (Store store = RocksStore.open(data, cluster, 0, false)) {
            put(store, 3, "old", "1");
            for (StateSlice slice : halves(manySegments(2)).subList(0, slices)) {
                store.copy(slice);
            }
        }
        Stamped other = new Stamped(Stamp.sign(cluster, identities.get(3), 3, 5, Hash.ZERO), MemberState.EMPTY);
        try (Store store = RocksStore.open(data, cluster, 0, false)) {
            assertEquals(List.of(0L, 0L, 0L, 1L), store.last().view().clock());
            store.copy(new StateSlice(other, List.of(), true, true));
            store.save(new Checkpoint(store.last().view().join(other), 9, false));
        }
        try (Store store = RocksStore.open(data, cluster, 0, false)) {
            assertEquals(0, store.last().view().state(3).bytes());
        }
    }

    @Test
    void aCopyThatIsNotCompleteIsNotUsed() throws IOException {
        try (Store store = RocksStore.open(data, cluster, 0, false)) {
            store.copy(halves(manySegments(2)).get(0));
            store.save(new Checkpoint(store.last().view().join(manySegments(2)), 9, false));
        }
        try (Store store = RocksStore.open(data, cluster, 0, false)) {
            assertEquals(
                    manySegments(2).state().bytes(),
                    store.last().view().state(3).bytes());
        }
    }

    @Test
    void aMemberOfTwoMayRecover(@TempDir Path parent) throws IOException {
        try (RocksStore store = RocksStore.open(parent.resolve("data"), new SignedStates("two", 2).cluster, 0, true)) {
            assertTrue(store.last().recovering());
        }
    }
}
