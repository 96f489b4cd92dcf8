package io.stillframe.internal.config;

import static io.stillframe.internal.config.SetupTest.refuses;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.storage.RocksStore;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.trust.Pin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RestoreTest {
    @TempDir
    Path root;

    private OldCluster old;
    private Path backup;
    private Path north;
    private Path south;

    @BeforeEach
    void backUp() throws IOException {
        old = OldCluster.create(root.resolve("old"));
        backup = old.backup(5);
        north = root.resolve("north");
        south = root.resolve("south");
    }

    /** North restores, and sends its cluster file to south. */
    private List<Path> northRestores() throws IOException {
        List<Path> cards = List.of(OldCluster.keygen(north, 0), OldCluster.keygen(south, 1));
        assertEquals(Set.of(0), old.restore(backup).fromCards(north, cards).filled());
        Files.copy(ClusterFile.path(north), ClusterFile.path(south));
        return cards;
    }

    @Test
    void eachRestoreHasANewIdAndKeepsTheTerms() throws IOException {
        Cluster first = old.restore(backup).local(north, 1, 7400).file().cluster();
        Cluster second = old.restore(backup).local(south, 1, 7400).file().cluster();
        assertEquals(
                3,
                Stream.of(first, second, old.file().cluster())
                        .map(Cluster::id)
                        .distinct()
                        .count());
        assertEquals(first, ClusterFile.read(north).cluster());
        assertEquals(Algorithm.LOG_N, first.algorithm());
        assertEquals(
                List.of((1L << 40) + 5),
                OldCluster.start(north, 0, false).view().clock());
        refuses("already exists", () -> old.restore(backup).local(north, 1, 7400));
    }

    @Test
    void aRestoreThatFailsLeavesNoCluster() throws IOException {
        Restore tooTight =
                new Restore(List.of(backup), null, Set.of(), limits -> new Limits(1, 1, 100), null, () -> {});
        assertTrue(assertThrows(IOException.class, () -> tooTight.local(north, 2, 7400))
                .getMessage()
                .contains("stateBytes of at least 130"));
        Files.write(backup, new byte[1], StandardOpenOption.APPEND);
        assertThrows(IOException.class, () -> old.restore(backup).local(north, 2, 7400));
        assertEquals(List.of(), List.of(north.toFile().list()));
    }

    @Test
    void anotherOrganisationServesOnlyOnceItHasCheckedAndFilled() throws IOException {
        List<Path> cards = northRestores();
        refuses("run `stillframe restore` here first", () -> OldCluster.start(south, 1, false));
        assertTrue(old.restore(backup, old.backup(4)).fromCards(south, cards).checked());
        assertEquals(OldCluster.start(north, 0, false), OldCluster.start(south, 1, false));
        refuses("has been started", () -> old.restore(backup).fromCards(south, cards));
    }

    @Test
    void aClusterFileThatTheBackupsAndCardsDoNotGiveIsRefused() throws IOException {
        List<Path> cards = northRestores();
        refuses(
                "member 0 from an earlier state",
                () -> old.restore(backup, old.backup(6)).fromCards(south, cards));
        refuses(
                "member 0's key",
                () -> old.restore(backup)
                        .fromCards(south, List.of(OldCluster.keygen(root.resolve("west"), 0), cards.get(1))));
        String sent = Files.readString(ClusterFile.path(south));
        Cluster cluster = ClusterFile.read(south).cluster();
        Map<String, String> edits = Map.of(
                "the old cluster's id",
                sent.replace(cluster.id(), old.file().cluster().id()),
                "member 0 from another state",
                sent.replace(cluster.start().get(0).hash(), "0".repeat(64)),
                "deltaMillis 10000",
                sent.replace("\"deltaMillis\": 25", "\"deltaMillis\": 10000"),
                "the same options",
                sent.replace("\"valueDepth\": 200", "\"valueDepth\": 9"));
        for (Map.Entry<String, String> edit : edits.entrySet()) {
            Files.writeString(ClusterFile.path(south), edit.getValue());
            refuses(edit.getKey(), () -> old.restore(backup).fromCards(south, cards));
        }
        Files.delete(ClusterFile.path(south));
        Setup.initFrom(south, cards, Algorithm.LOG_N);
        refuses(
                "Delete it, as a restore needs no init",
                () -> old.restore(backup).fromCards(south, cards));
        Path forged = OldCluster.create(root.resolve("forged")).backup(9);
        assertTrue(assertThrows(IOException.class, () -> old.restore(forged).fromCards(south, cards))
                .getMessage()
                .contains("does not go with"));
        assertFalse(RocksStore.exists(MemberDirectory.data(south, 1)));
    }

    /** Never regenerated: every later release must read it. */
    @Test
    void aClusterFileOfFormatTwoLoadsAndIsWrittenTheSameWay() throws IOException {
        String sample = """
                {
                  "format": 2,
                  "id": "0c47f0290f07a1abde82b0110b76c7c0",
                  "f": 0,
                  "algorithm": "log-n",
                  "deltaMillis": 25,
                  "limits": {"valueBytes": 1048576, "valueDepth": 200, "stateBytes": 268435456},
                  "members": [
                    {
                      "member": 0,
                      "publicKey": "TRIArhARvnFHkThhwn3pnjcPWesBpd4SBFK+hZT3Rn42MOko/YBXHipJgYfBMRF3/8E2zuyIRgWPcNWa0lyLfA==",
                      "bus": "127.0.0.1:7500",
                      "http": "127.0.0.1:7400"
                    }
                  ],
                  "start": [
                    {"timestamp": 1099511627781, "hash": "%s"}
                  ]
                }
                """.formatted("ab".repeat(32));
        ClusterFile file = ClusterFile.readFile(Files.writeString(root.resolve("sample"), sample));
        assertEquals(
                List.of(new Pin((1L << 40) + 5, "ab".repeat(32))),
                file.cluster().start());
        assertEquals(sample, file.toJson());
        refuses(
                "start: unknown key",
                () -> ClusterFile.readFile(
                        Files.writeString(root.resolve("sample"), sample.replace("\"format\": 2", "\"format\": 1"))));
    }
}
