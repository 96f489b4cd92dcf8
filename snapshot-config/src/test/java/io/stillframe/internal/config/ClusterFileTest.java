package io.stillframe.internal.config;

import static io.stillframe.internal.config.SetupTest.refuses;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Limits;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ClusterFileTest {
    private static ClusterFile original;

    @TempDir
    Path dir;

    @BeforeAll
    static void init(@TempDir Path elsewhere) {
        original = Setup.init(elsewhere, 4, 7400, Algorithm.LOG_F);
    }

    /** Never regenerated: every later release must read what 1.0 wrote. */
    @Test
    void aFileOfFormatOneLoads() throws IOException {
        Files.writeString(ClusterFile.path(dir), """
                {"format": 1, "id": "0c47f0290f07a1abde82b0110b76c7c0", "f": 0, "algorithm": "log-n", "deltaMillis": 25,
                 "limits": {"valueBytes": 1048576, "valueDepth": 200, "stateBytes": 268435456},
                 "members": [{"member": 0, "bus": "127.0.0.1:7500", "http": "127.0.0.1:7400", "publicKey":
                   "TRIArhARvnFHkThhwn3pnjcPWesBpd4SBFK+hZT3Rn42MOko/YBXHipJgYfBMRF3/8E2zuyIRgWPcNWa0lyLfA=="}]}
                """);

        Cluster cluster = ClusterFile.read(dir).cluster();

        assertEquals(Algorithm.LOG_N, cluster.algorithm());
        assertEquals(new Limits(1 << 20, 200, 256L << 20), cluster.limits());
    }

    /** Organisations that run different releases must get the same bytes from the same cards. */
    @Test
    void theLayoutOfTheFilesNeverChanges() throws IOException {
        String key = "TRIArhARvnFHkThhwn3pnjcPWesBpd4SBFK+hZT3Rn42MOko/YBXHipJgYfBMRF3/8E2zuyIRgWPcNWa0lyLfA==";
        String card = """
                {
                  "format": 1,
                  "member": 0,
                  "publicKey": "%s",
                  "bus": "[::1]:7500",
                  "http": "north.example:7400"
                }
                """.formatted(key);
        Path cardFile = Files.writeString(dir.resolve("card.json"), card);
        ClusterFile file = Setup.initFrom(dir, List.of(cardFile), Algorithm.LOG_N);

        assertEquals(card, file.member(0).toJson());
        assertEquals("""
                {
                  "format": 1,
                  "id": "%s",
                  "f": 0,
                  "algorithm": "log-n",
                  "deltaMillis": 25,
                  "limits": {"valueBytes": 1048576, "valueDepth": 200, "stateBytes": 268435456},
                  "members": [
                    {
                      "member": 0,
                      "publicKey": "%s",
                      "bus": "[::1]:7500",
                      "http": "north.example:7400"
                    }
                  ]
                }
                """.formatted(file.cluster().id(), key), Files.readString(ClusterFile.path(dir)));
    }

    @ParameterizedTest
    @CsvSource({"UTF-8,true", "UTF-8,false", "UTF-16LE,true", "UTF-16LE,false", "UTF-16BE,true", "UTF-16BE,false"})
    void aFileEditedOnWindowsLoads(Charset charset, boolean marked) throws IOException {
        String edited = original.toJson().replace("\n", "\r\n").replace(": 25,", ": 80,");
        Files.writeString(ClusterFile.path(dir), (marked ? "\ufeff" : "") + edited, charset);

        ClusterFile file = ClusterFile.read(dir);

        assertEquals(original.cluster(), file.cluster());
        assertEquals(original.members(), file.members());
        assertEquals(Duration.ofMillis(80), file.settings().delta());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            "f": 1               | "faulty": 1             | line 4, faulty: unknown key; the keys here are format, id, f,
            "bus": "127.0.0.1:7502" | "bsu": "127.0.0.1:7502" | line 24, members[2].bsu: unknown key
            "valueDepth"         | "depth"                 | line 7, limits.depth: unknown key
            "f": 1               | "f": 1, "f": 0          | line 4, f: duplicate key, first given on line 4
            "f": 1,              | ''                      | the key "f" is missing
            "f": 1               | "f": "1"                | line 4, f: expected a whole number from 0 to 2147483647, not "1"
            "f": 1               | "f": 1.5                | f: expected a whole number
            "f": 1               | "f": 1e999999999        | f: expected a whole number
            "f": 1               | "f": 2                  | 4 members tolerate 0 to 1 faulty ones, not 2
            "f": 1,              | "f": 1                  | line 5, column 3: not JSON
            "format": 1          | "format": 3, "novel": 0 | has format 3, and this Stillframe reads only format 1 to 2
            log-f                | paxos                   | algorithm: expected one of [log-f, log-n, sqrt-f], not "paxos"
            log-f                | \\u001b[2J\\n           | not "\\u001b[2J\\u000a"
            "deltaMillis": 25    | "deltaMillis": 0        | line 6, deltaMillis: delta must be from 1 ms
            "valueDepth": 200    | "valueDepth": 0         | limits: valueDepth must be from 1 to
            "member": 2          | "member": 3             | members[2]: expected member 2 here, not member 3
            :7501                | :7500                   | members 0 and 1 have the same address, 127.0.0.1:7500
            :7401                | :7503                   | members 1 and 3 have the same address, 127.0.0.1:7503
            :7401                | :7501                   | members[1]: the bus and HTTP cannot both use 127.0.0.1:7501
            :7501                | :65536                  | line 18, members[1].bus: port 65536 is not from 1 to 65535
            :7501                | ''                      | members[1].bus: "127.0.0.1" is not host:port
            127.0.0.1:7501       | 0.0.0.0:7501            | no one can connect to 0.0.0.0
            127.0.0.1:7501       | 127.0.0.256:7501        | neither a host name nor an IP address
            "publicKey": "       | "publicKey": "A         | members[0].publicKey: not a key that keygen made
            """)
    void aMistakeIsNamedWithItsPlace(String right, String wrong, String error) {
        refuses(error, () -> read(original.toJson().replace(right, wrong)));
    }

    @Test
    void aFileThatIsMissingCutShortOrSomethingElseIsRefused() {
        String json = original.toJson();
        refuses("cluster.json does not exist: run init", () -> ClusterFile.read(dir));
        for (int length = 0; length < json.strip().length(); length++) {
            String cut = json.substring(0, length);
            refuses("cluster.json", () -> read(cut));
        }
        refuses("there is more after the closing brace", () -> read(json + json));
        refuses("expected an object, not a list", () -> read("[]"));
        refuses("nesting depth", () -> read("[".repeat(100_000)));
        refuses("is over 1 MiB", () -> read(" ".repeat(2 << 20)));
    }

    @Test
    void aCopiedKeyOrOneThatWouldStopTheOthersIsRefused() {
        byte[] own = original.member(1).keys().encoded();
        byte[] copied = original.member(0).keys().encoded();
        byte[] smallOrder = Arrays.copyOf(Arrays.copyOf(own, 32), 64);

        refuses("members 0 and 1 have the same public key", () -> readWith(own, copied));
        refuses("members[1].publicKey: not a key that keygen made", () -> readWith(own, smallOrder));
    }

    private void readWith(byte[] key, byte[] replacement) throws IOException {
        Base64.Encoder base64 = Base64.getEncoder();
        read(original.toJson().replace(base64.encodeToString(key), base64.encodeToString(replacement)));
    }

    private void read(String json) throws IOException {
        Files.writeString(ClusterFile.path(dir), json);
        ClusterFile.read(dir);
    }
}
