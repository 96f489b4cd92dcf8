package io.stillframe.internal.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.proof.Digests;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.View;
import io.stillframe.internal.storage.SignedStates;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.trust.Pin;
import io.stillframe.internal.wire.Writer;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;

class BackupTest {
    private final SignedStates signed = new SignedStates("sample", 4);
    private final View view = signed.put(
            signed.put(signed.put(View.initial(4), 0, "stock", "{\"apples\":12}"), 0, "stock.old", "1.50"),
            3,
            "name",
            "\"é\"");

    @TempDir
    Path dir;

    private static byte[] encode(Cluster cluster, BackupSource source, View view, Integer... lacking)
            throws IOException {
        BackupHeader header = new BackupHeader(
                cluster,
                source,
                Instant.parse("2026-01-02T03:04:05Z"),
                view.stamps(),
                Set.of(lacking),
                source.online() ? new SignedStates(cluster.id(), cluster.n()).prove(view, cluster.quorum()) : null);
        return new BackupEncoder(header, owner -> view.state(owner).from(""))
                .stream().readAllBytes();
    }

    private byte[] encode(View view) throws IOException {
        return encode(signed.cluster, BackupSource.online(1), view);
    }

    private List<String> read(byte[] bytes) throws IOException {
        List<String> segments = new ArrayList<>();
        try (BackupReader backup = new BackupReader("F", new ByteArrayInputStream(bytes))) {
            backup.requireOf(signed.cluster, "the cluster");
            backup.read((owner, leaf) -> segments.add(
                    owner + " " + leaf.name() + " " + leaf.version() + " " + new String(leaf.value(), UTF_8)));
        }
        return segments;
    }

    private static void refuses(String cause, Executable action) {
        String message = assertThrows(IOException.class, action).getMessage();
        assertTrue(message.contains(cause) && message.lines().count() == 1, message);
    }

    /** Never regenerated: every later release must read it. */
    @Test
    void theSampleOfFormatOneIsRead() throws IOException {

        try (InputStream sample = getClass().getResourceAsStream("format-1.backup")) {
            assertEquals(
                    List.of("0 stock 1 {\"apples\":12}", "0 stock.old 2 1.50", "3 name 1 \"é\""),
                    read(sample.readAllBytes()));
        }
    }

    @Test
    void statesOfAnyShapeGetTheHashOfTheirTree() throws IOException {
        Random random = new Random(1);
        for (int round = 0; round < 40; round++) {
            MemberState state = MemberState.EMPTY;
            for (int i = 0; i < round * round; i++) {
                String name = "a".repeat(random.nextInt(1, round % 2 == 0 ? 4 : 190))
                        + Integer.toString(random.nextInt(round * 9), 3).substring(1);
                state = state.with(new Leaf(name, 1, new byte[] {'1'}));
            }
            List<Leaf> leaves = new ArrayList<>();
            state.from("").forEachRemaining(leaves::add);
            assertEquals(
                    3 + leaves.size(),
                    read(encode(view.join(signed.sign(1, 1, state)))).size());
        }
    }

    @Test
    void noChangedMissingOrAddedBytePasses() throws IOException {
        byte[] whole = encode(view);
        for (int at = 0; at < whole.length; at++) {
            byte[] flipped = whole.clone();
            flipped[at] ^= (byte) (1 << at % 8);
            byte[] cut = Arrays.copyOf(whole, at);
            refuses("F ", () -> read(flipped));
            refuses("F ", () -> read(cut));
        }
        refuses("bytes follow", () -> read(Arrays.copyOf(whole, whole.length + 1)));
        refuses("needs a newer release", () -> read("stillframe backup format 2\n".getBytes(UTF_8)));
    }

    /** A forger can compute the closing digest, so only the signatures stand in the way. */
    @Test
    void aForgedBackupIsRefusedOrHoldsTheSameSegments() throws IOException {
        byte[] whole = encode(view);
        List<String> genuine = read(whole);
        Random random = new Random(1);
        for (int round = 0; round < 700; round++) {
            byte[] body = Arrays.copyOf(whole, whole.length - 32);
            int at = random.nextInt(body.length);
            Arrays.fill(body, at, Math.min(body.length, at + 1 + round % 3 * random.nextInt(6)), (byte)
                    (round % 2 == 0 ? random.nextInt() : -1));
            byte[] forged = new Writer()
                    .raw(body)
                    .raw(Digests.named("SHA-256").digest(body))
                    .toBytes();
            try {
                assertEquals(genuine, read(forged));
            } catch (IOException refused) {
                assertTrue(refused.getMessage().matches("F [ -~]*"), refused.getMessage());
            }
        }
    }

    @Test
    void aSignedStateMustStillBeLegal() {
        refuses("not JSON", () -> read(encode(signed.put(view, 2, "x", "{"))));
        refuses(
                "newer than",
                () -> read(encode(view.join(
                        signed.sign(2, 1, MemberState.EMPTY.with(new Leaf("x", 2, new byte[] {'1'})))))));
        refuses(
                "over the quota",
                () -> read(encode(signed.with(new Limits(100, 5, 200)), BackupSource.online(0), view)));
        refuses("not from a damaged disk", () -> read(encode(signed.cluster, BackupSource.online(0), view, 0)));
        refuses(
                "other members' keys",
                () -> read(encode(new SignedStates("sample", 5).cluster, BackupSource.online(0), View.initial(5))));
    }

    private Path disk(int member, View view, Integer... lacking) throws IOException {
        return Files.write(
                Files.createTempFile(dir, "", ""),
                encode(signed.cluster, new BackupSource(member, false, false, lacking.length > 0), view, lacking));
    }

    private static List<Long> start(int members, Set<Integer> dropped, Path... backups) throws IOException {
        try (BackupJoin join = BackupJoin.open(List.of(backups), null, members, dropped)) {
            join.read(Limits.DEFAULT, (owner, segment) -> assertFalse(dropped.contains(owner)), () -> {});
            return join.pins().stream()
                    .map(pin -> pin.timestamp() - BackupJoin.TIMESTAMP_STEP)
                    .toList();
        }
    }

    private static String warnings(Path... backups) throws IOException {
        try (BackupJoin join = BackupJoin.open(List.of(backups), null, 4, Set.of())) {
            return String.join("; ", join.warnings());
        }
    }

    @Test
    void aJoinTakesEachMembersLatestStateAndLeavesNothingOutUnasked() throws IOException {
        Path one = disk(0, signed.put(view, 0, "x", "1"));
        Path other = disk(1, signed.put(view, 1, "y", "2"));
        assertEquals(List.of(3L, 1L, 0L, 1L, 0L), start(5, Set.of(), one, other));
        refuses("add --drop 3", () -> start(2, Set.of(), one, other));
        assertEquals(List.of(0L, 1L), start(2, Set.of(0, 3), one, other));
        refuses("cannot drop member 4", () -> start(5, Set.of(4), one));
        Path foreign = Files.write(
                dir.resolve("foreign"),
                encode(new SignedStates("other", 4).cluster, BackupSource.online(0), View.initial(4)));
        refuses("it is of cluster other, not sample", () -> start(4, Set.of(), one, foreign));
    }

    @Test
    void aJoinBelowALackingStampIsRefused() throws IOException {
        View later = signed.put(view, 3, "cause", "1");
        Path damaged = disk(0, signed.put(later, 0, "effect", "1"), 3);
        refuses(
                "member 3 reached version 2, but no backup holds that state",
                () -> start(4, Set.of(), damaged, disk(1, view)));
        assertEquals(List.of(3L, 0L, 0L, 2L), start(4, Set.of(), damaged, disk(1, later)));
        assertEquals(List.of(3L, 0L, 0L, 0L), start(4, Set.of(3), damaged));
    }

    @Test
    void aLiarAtTheLastTimestampSaturatesUntilItIsDropped() throws IOException {
        Path backup = disk(0, view.join(signed.sign(2, Stamp.TIMESTAMP_LIMIT - 1, MemberState.EMPTY)));
        assertEquals(
                Stamp.TIMESTAMP_LIMIT - 1 - BackupJoin.TIMESTAMP_STEP,
                start(4, Set.of(), backup).get(2));
        assertTrue(warnings(backup).contains("--drop 2 resets"));
        assertEquals(0, start(4, Set.of(2), backup).get(2));
    }

    @Test
    void onlyTheIntactDisksOfMoreThanFMembersAreSureToHoldEverything() throws IOException {
        Path recovering = Files.write(
                dir.resolve("recovering"), encode(signed.cluster, new BackupSource(2, false, true, false), view));
        assertEquals("", warnings(disk(0, view), disk(1, view)));
        assertTrue(warnings(disk(0, view), disk(0, view), disk(1, view, 0), recovering)
                .contains("these backups have 1"));
        assertTrue(
                warnings(Files.write(dir.resolve("online"), encode(view))).contains("after 1970-01-01T00:00:00Z"),
                "the time that was signed");
    }

    @Test
    void anOnlineBackupIsRefusedWithoutItsProof() {
        for (BackupProof proof : List.of(signed.prove(view, 2), signed.prove(View.initial(4), 3))) {
            BackupHeader header = new BackupHeader(
                    signed.cluster, BackupSource.online(0), Instant.EPOCH, view.stamps(), Set.of(), proof);
            refuses(
                    "its proof is refused",
                    () -> read(
                            new BackupEncoder(header, owner -> view.state(owner).from(""))
                                    .stream().readAllBytes()));
        }
    }

    @Test
    void aBackupCannotLowerItsOwnQuorum() throws IOException {
        SignedStates seven = new SignedStates("sample", 7);
        Cluster cautious = new Cluster("sample", seven.cluster.keys(), 1, Algorithm.LOG_F, Limits.DEFAULT);
        try (BackupReader backup = new BackupReader(
                "F", new ByteArrayInputStream(encode(seven.cluster, BackupSource.online(0), View.initial(7))))) {
            refuses("needs 6", () -> backup.requireOf(cautious, "the cluster"));
        }
    }

    /** A backup of a restored cluster in which only member 0 had segments, from a disk that holds nothing yet. */
    private Path recoveringAfterARestore(long pinned) throws IOException {
        List<Pin> pins = IntStream.range(0, 4)
                .mapToObj(owner ->
                        new Pin(pinned + owner, (owner == 0 ? view.stamp(0).hash() : Hash.ZERO).toString()))
                .toList();
        Cluster restored = new Cluster("restored", signed.cluster.keys(), 1, Algorithm.LOG_F, Limits.DEFAULT, pins);
        return Files.write(
                dir.resolve("recovering"), encode(restored, new BackupSource(2, false, true, false), View.initial(4)));
    }

    @Test
    void aSecondRestoreNeverGoesBelowTheFirst() throws IOException {
        long pinned = BackupJoin.TIMESTAMP_STEP + 7;
        Path backup = recoveringAfterARestore(pinned);
        refuses("started with segments of member 0", () -> start(4, Set.of(), backup));
        assertEquals(List.of(pinned, pinned + 1, pinned + 2, pinned + 3, pinned), start(5, Set.of(0), backup));
        assertEquals(
                0,
                start(4, Set.of(0), recoveringAfterARestore(Stamp.TIMESTAMP_LIMIT - 9))
                        .get(0));
    }

    @Test
    void aBackupCannotLowerTheNumberOfDisksThatAreNeeded() throws IOException {
        Cluster claimed = new Cluster("sample", signed.cluster.keys(), 0, Algorithm.LOG_F, Limits.DEFAULT);
        Path backup =
                Files.write(dir.resolve("claimed"), encode(claimed, new BackupSource(0, false, false, false), view));
        try (BackupJoin join = BackupJoin.open(List.of(backup), signed.cluster, 4, Set.of())) {
            assertTrue(join.warnings().toString().contains("f + 1 = 2"));
        }
    }
}
