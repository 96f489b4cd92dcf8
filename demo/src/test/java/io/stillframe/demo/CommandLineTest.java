package io.stillframe.demo;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class CommandLineTest {
    @TempDir
    Path dir;

    static Set<String> commands() {
        return Main.commandLine().getSubcommands().keySet();
    }

    @ParameterizedTest
    @MethodSource("commands")
    void everyCommandHasHelpAndIsCompleted(String command) {
        assertTrue(Ran.stillframe(command, "--help").done().contains("Usage: stillframe " + command));
        assertTrue(Ran.stillframe("completion").done().contains("_picocli_stillframe_" + command.replace("-", "")));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            scna x                                          | did you mean
            scan                                            | NAME or --prefix
            scan x --url ftp://localhost                    | --url
            update x 1 --file f                             | VALUE or --file
            update x 1 --if-version -1                      | --if-version
            init --dir d                                    | --members or --from
            init --dir d --members 0                        | --members must be
            init --dir d --members 4 --base-port 65500      | --base-port must be
            init --dir d --members 4 --algorithm paxos      | [log-f, log-n, sqrt-f]
            keygen --dir d --member 0 --bus a --http a:1    | host:port
            serve --dir d                                   | --member
            serve --dir d --member 0 --delta 25             | such as 25ms
            serve --dir d --member 0 --delta 1h             | delta must be
            serve --dir d --member 0 --tls-key k            | go together
            rogue --dir d --member 0 --behaviour polite     | equivocate
            demo --rogue 4=silent                           | from 0 to 3
            demo --rogue 0=silent --rogue 1=slow            | at least 7
            bench stall --members 3                         | at least 4
            bench --url 127.0.0.1:1 --members 7             | --url goes with neither
            bench fairness --url 127.0.0.1:1                | at least two members
            bench stall --behaviour slow                    | goes with rogues only
            campaign --duration 0                           | --duration
            backup --out f --dir d                          | --dir and --member
            backup --out f --dir d --member 0 --url a:1     | either --url or --dir
            restore --dir d --from f                        | --members or --cards
            restore --dir d --from f --cards c              | needs --cluster
            restore --dir d --from f --members 4 --value-depth 0 | valueDepth must be
            verify f                                        | --cluster
            import f --from f                               | FILE or --from
            """)
    void wrongUsageIsOneLineAndExitCodeTwo(String command, String cause) {
        Ran.stillframe((Object[]) command.split(" ", -1)).assertWronglyUsed(cause);
    }

    @Test
    void aMistypedArgumentCannotSteerTheTerminal() {
        Ran.stillframe("status", "--\u001b[2J\nsecond line").assertWronglyUsed("--\\u001b[2J second line");
    }

    @Test
    void initNeverOverwritesACluster() {
        Ran.stillframe("init", "--members", 1, "--dir", dir).done();
        Ran.stillframe("init", "--members", 1, "--dir", dir).assertFailed("already exists");
    }

    @Test
    void organisationsThatSwapCardsArriveAtOneClusterFile() throws Exception {
        List<Object> cards = new ArrayList<>();
        for (int i = 0; i < 2; i++) {
            Path own = dir.resolve("organisation-" + i);
            String host = "host-" + i + ".invalid";
            assertTrue(Ran.stillframe(
                            "keygen", "--dir", own, "--member", i, "--bus", host + ":7500", "--http", host + ":7400")
                    .done()
                    .contains("restore --cards"));
            cards.add(own.resolve("member-" + i + ".card.json"));
        }
        Ran.stillframe("init", "--dir", dir.resolve("organisation-0"), "--from", cards.get(0), cards.get(1))
                .done();
        Ran.stillframe("init", "--dir", dir.resolve("organisation-1"), "--from", cards.get(1), cards.get(0))
                .done();

        assertEquals(
                Files.readString(dir.resolve("organisation-0/cluster.json")),
                Files.readString(dir.resolve("organisation-1/cluster.json")));
    }

    @Test
    void initWarnsWhenNoFaultIsTolerated() {
        assertTrue(Ran.stillframe("init", "--members", 3, "--dir", dir.resolve("3"))
                .err()
                .contains("warning: f = 0"));
        assertEquals(
                "",
                Ran.stillframe("init", "--members", 4, "--dir", dir.resolve("4"))
                        .err());
    }
}
