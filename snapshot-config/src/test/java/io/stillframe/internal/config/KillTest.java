package io.stillframe.internal.config;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.storage.Checkpoint;
import io.stillframe.internal.storage.DraftFile;
import io.stillframe.internal.storage.DurableFiles;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.AnnotatedElementContext;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.io.TempDirFactory;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Kills each command that writes files before each of its steps, and then does what an operator would. */
class KillTest {
    private interface FileStep {
        void run(Path dir) throws IOException;
    }

    /** A kill loses nothing that was written, so these tests need not wait for thousands of syncs. */
    static final class InMemoryIfPossible implements TempDirFactory {
        @Override
        public Path createTempDirectory(AnnotatedElementContext element, ExtensionContext extension)
                throws IOException {
            Path memory = Path.of("/dev/shm");
            return Files.isWritable(memory)
                    ? Files.createTempDirectory(memory, "junit")
                    : Files.createTempDirectory("junit");
        }
    }

    @TempDir(factory = InMemoryIfPossible.class)
    Path root;

    private void killAtEveryStep(FileStep prepare, FileStep command, FileStep afterwards) throws IOException {
        for (int steps = 0; ; steps++) {
            Path dir = root.resolve("killed-" + steps);
            prepare.run(dir);
            DyingFileSystem files = new DyingFileSystem(steps);
            try {
                command.run(files.wrap(dir));
            } catch (IOException | StartupException e) {
                if (!files.died()) {
                    throw e;
                }
            }
            afterwards.run(dir);
            if (!files.died()) {
                assertTrue(steps > 2, "the command wrote past the file system that it was given");
                return;
            }
        }
    }

    private static void againUnlessDone(Path dir, String lastFile, FileStep command) throws IOException {
        if (Files.notExists(dir.resolve(lastFile))) {
            command.run(dir);
            assertEquals(
                    List.of(),
                    Stream.of(dir.toFile().list())
                            .filter(name -> name.startsWith("."))
                            .toList());
        }
    }

    private static void assertUsable(Path dir, int member) {
        MemberDirectory directory = MemberDirectory.open(dir, ClusterFile.read(dir), member);
        assertTrue(directory.neverStarted() && directory.http().keyPem().contains("PRIVATE KEY"));
        assertNotEquals(directory.http().readOnlyToken(), directory.http().readWriteToken());
    }

    private static void assertRestored(Path dir) {
        assertEquals(5, OldCluster.start(dir, 0, false).view().state(0).get("x").version());
    }

    private static void copy(Path from, Path to) throws IOException {
        try (Stream<Path> files = Files.walk(from)) {
            for (Path file : files.toList()) {
                Files.copy(file, to.resolve(from.relativize(file)), StandardCopyOption.COPY_ATTRIBUTES);
            }
        }
    }

    @Test
    void init() throws IOException {
        FileStep init = dir -> Setup.init(dir, 1, 7400, Algorithm.LOG_F);
        killAtEveryStep(dir -> {}, init, dir -> {
            againUnlessDone(dir, "cluster.json", init);
            assertUsable(dir, 0);
        });
    }

    @Test
    void keygenAndInitFromCards() throws IOException {
        FileStep keygen = dir -> OldCluster.keygen(dir, 0);
        FileStep init = dir -> Setup.initFrom(dir, List.of(dir.resolve("member-0.card.json")), Algorithm.LOG_F);
        killAtEveryStep(
                dir -> {},
                dir -> {
                    keygen.run(dir);
                    init.run(dir);
                },
                dir -> {
                    againUnlessDone(dir, "member-0.card.json", keygen);
                    init.run(dir);
                    assertUsable(dir, 0);
                });
    }

    @Test
    void severalKeygensShareADirectory() {
        List<Path> cards = IntStream.range(0, 6)
                .mapToObj(member -> CompletableFuture.supplyAsync(
                        () -> OldCluster.keygen(root, member), task -> new Thread(task).start()))
                .toList()
                .stream()
                .map(CompletableFuture::join)
                .toList();
        Setup.initFrom(root, cards, Algorithm.LOG_F);
        IntStream.range(0, 6).forEach(member -> assertUsable(root, member));
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void firstStartAndRecovery(boolean recover) throws IOException {
        Path made = root.resolve("made");
        Setup.init(made, 4, 7400, Algorithm.LOG_F);
        if (recover) {
            DurableFiles.delete(MemberDirectory.data(made, 0));
        }
        killAtEveryStep(
                dir -> copy(made, dir),
                dir -> OldCluster.start(dir, 0, recover),
                dir -> assertEquals(Checkpoint.initial(4, recover), OldCluster.start(dir, 0, recover)));
    }

    @Test
    void restore() throws IOException {
        OldCluster old = OldCluster.create(root.resolve("old"));
        Restore restore = old.restore(old.backup(5));
        killAtEveryStep(dir -> {}, dir -> restore.local(dir, 1, 7400), dir -> {
            againUnlessDone(dir, "cluster.json", again -> restore.local(again, 1, 7400));
            assertRestored(dir);
        });
    }

    @Test
    void restoreFromCards() throws IOException {
        OldCluster old = OldCluster.create(root.resolve("old"));
        Restore restore = old.restore(old.backup(5));
        List<Path> cards = List.of(OldCluster.keygen(root.resolve("made"), 0));
        killAtEveryStep(dir -> copy(root.resolve("made"), dir), dir -> restore.fromCards(dir, cards), dir -> {
            restore.fromCards(dir, cards);
            assertRestored(dir);
        });
    }

    /** Backups and exports are written this way. */
    @Test
    void replacingAFile() throws IOException {
        FileStep write = dir -> DraftFile.replace(dir.resolve("F"), "later".getBytes(UTF_8));
        killAtEveryStep(dir -> Files.writeString(Files.createDirectory(dir).resolve("F"), "earlier"), write, dir -> {
            assertTrue(Files.readString(dir.resolve("F")).matches("earlier|later"));
            write.run(dir);
            assertEquals(List.of("F"), List.of(dir.toFile().list()));
        });
    }
}
