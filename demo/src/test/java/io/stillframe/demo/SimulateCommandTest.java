package io.stillframe.demo;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.io.StringWriter;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SimulateCommandTest {
    private record Result(int exit, String out, String err) {}

    @Test
    void theJsonHasTheWorstOfEveryAdversary() throws IOException {
        Result result = run("simulate --algorithm log-n --members 7 --faulty 2 --runs 2 --seed 5 --json");
        JsonNode json = new ObjectMapper().readTree(result.out());
        assertEquals(0, result.exit());
        assertEquals(0, json.get("violations").intValue());
        assertEquals(12, json.get("maxRounds").intValue());
        assertEquals(2 * json.get("adversaries").size(), json.get("runs").intValue());
        assertTrue(json.get("maxMessages").intValue() > 0);
        assertTrue(json.get("maxMessages").intValue() <= 12 * 5 * 6);
    }

    @Test
    void oneLiarTooManyFailsAndPrintsACommandThatShowsWhy() {
        Result result = run("simulate --members 4 --faulty 1 --liars 2 --adversary equivocate");
        assertEquals(1, result.exit());
        String witness = result.out()
                .lines()
                .filter(line -> line.startsWith("  "))
                .findFirst()
                .orElseThrow();

        Result replay =
                run(result.out().split("To watch it: stillframe ", -1)[1].strip());
        assertEquals(1, replay.exit());
        assertTrue(replay.out().contains("round  3  confirm"), replay.out());
        assertTrue(replay.out().contains(witness), replay.out());
    }

    @Test
    void signaturesTolerateAMinority() {
        Result result =
                run("simulate --algorithm sqrt-f --members 3 --faulty 1 --signed --adversary split-2-1 --runs 4");
        assertEquals(0, result.exit());
        assertTrue(result.out().startsWith("sqrt-f, signed: n = 3, f = 1, 1 lying"), result.out());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            --members 3 --faulty 1          | f < n/3
            --members 4 --faulty 2 --signed | f < n/2
            --members 0                     | 1 to 128 members
            --members 2147483647            | 1 to 128 members
            --faulty -1                     | not -1
            --members 4 --liars 4           | 0 to 3 liars
            --runs 0                        | --runs
            --trace --json                  | --trace
            --adversary nobody              | staircase
            --algorithm paxos               | sqrt-f
            """)
    void wrongUsageGetsOneLineThatNamesTheCause(String arguments, String cause) {
        Result result = run("simulate " + arguments);
        assertEquals(2, result.exit());
        assertEquals("", result.out());
        assertEquals(1, result.err().lines().count(), result.err());
        assertTrue(result.err().contains(cause), result.err());
    }

    private static Result run(String line) {
        String[] args = line.split(" ");
        StringWriter out = new StringWriter();
        StringWriter err = new StringWriter();
        int exit = Main.commandLine(args)
                .setOut(new PrintWriter(out))
                .setErr(new PrintWriter(err))
                .execute(args);
        return new Result(exit, out.toString(), err.toString());
    }
}
