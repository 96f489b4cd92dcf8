package io.stillframe.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.stillframe.demo.local.ClusterPorts;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The commands that start local clusters, and what they leave behind. */
class DemoIT {
    @TempDir
    Path dir;

    @Test
    void anUpdateAtOneMemberShowsAtAnotherAndCtrlCStopsEverything() throws Exception {
        int port = ClusterPorts.freeBase(4);
        Path temporary = Files.createDirectory(dir.resolve("temporary"));
        try (Launched demo = Launched.stillframe(dir, "demo", "--base-port", port, "--temp-dir", temporary)) {
            demo.awaitPrinting("Ctrl-C");
            assertTrue(demo.printed().contains("curl http://127.0.0.1:" + port + "/v1/objects/"), demo.printed());
            List<ProcessHandle> members = demo.process().children().toList();
            assertEquals(4, members.size());
            new ConsoleExamples(dir, port).check("README.md");

            Ran.stillframe("update", "x", 42, "--url", "127.0.0.1:" + (port + 1))
                    .done();
            JsonNode scan = Ran.stillframe("scan", "x", "--json", "--url", "127.0.0.1:" + (port + 3))
                    .json();
            assertEquals(42, scan.at("/segments/1/value").asInt());
            Ran second = Launched.stillframe(dir, "demo", "--base-port", port).awaitExit();
            assertEquals(1, second.exit());
            assertTrue(second.err().contains("port " + port + " is in use"), second.err());

            demo.interrupt();
            demo.awaitExit().done();
            assertFalse(members.stream().anyMatch(ProcessHandle::isAlive));
            try (Stream<Path> left = Files.list(temporary)) {
                assertEquals(List.of(), left.toList());
            }
        }
    }

    @Test
    void noMemberOutlivesAKilledParentEvenIfItIsPaused() throws Exception {
        try (Launched parent =
                Launched.stillframe(dir, "bench", "pause", "--warmup", 0, "--connections", 1, "--temp-dir", dir)) {
            await().atMost(Launched.TIMEOUT)
                    .until(() -> parent.process()
                            .children()
                            .anyMatch(child -> state(child).startsWith("T")));
            List<ProcessHandle> children = parent.process().children().toList();

            parent.process().destroyForcibly();

            // Z is a process that has ended and is not yet reaped, which in a container may take for ever.
            await().atMost(Launched.TIMEOUT)
                    .until(() -> children.stream().map(DemoIT::state).allMatch(state -> state.matches("|Z.*")));
        }
    }

    @Test
    void aShortCampaignWithALiarFindsNothingWrong() throws Exception {
        JsonNode verdict = Ran.stillframe(
                        "campaign",
                        "--duration",
                        "8s",
                        "--seed",
                        1,
                        "--rogue",
                        "3=equivocate",
                        "--temp-dir",
                        dir,
                        "--json")
                .json();
        assertEquals(0, verdict.path("violations").asInt());
        assertEquals(0, verdict.path("stuck").asInt());
        assertTrue(
                verdict.path("served").asLong() > 0 && !verdict.path("faults").isEmpty(), verdict.toString());
    }

    private static String state(ProcessHandle process) {
        try {
            Process ps = new ProcessBuilder("ps", "-o", "stat=", "-p", "" + process.pid()).start();
            return new String(ps.getInputStream().readAllBytes(), UTF_8).strip();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
