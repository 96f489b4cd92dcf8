package io.stillframe.demo;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.stillframe.demo.local.ClusterPlan;
import io.stillframe.demo.local.LocalCluster;
import io.stillframe.demo.local.LocalMember;
import io.stillframe.internal.rogue.Behaviour;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What the benchmarks of rogues and fairness do and report. No speed is checked. */
class BenchIT {
    @TempDir
    Path dir;

    @Test
    void aRunningMemberBecomesARogue() throws Exception {
        try (LocalCluster cluster = LocalCluster.start(ClusterPlan.of(4, dir).withBusTls())) {
            cluster.member(3).startLying(Behaviour.EQUIVOCATE);

            await().atMost(Launched.TIMEOUT).untilAsserted(() -> {
                Ran.stillframe("update", "x", 1, "--url", cluster.member(0).url());
                String status = Ran.stillframe(
                                "status", "--url", cluster.member(0).url())
                        .done();
                assertTrue(status.contains("Member 3 signed two states"), status);
            });
        }
    }

    @Test
    void theRowOfARogueHasItsRatioAndTheHeap() throws Exception {
        JsonNode rows = Launched.stillframe(
                        dir,
                        "bench",
                        "rogues",
                        "--behaviour=silent",
                        "--warmup=0",
                        "--duration=3s",
                        "--connections=3",
                        "--json",
                        "--temp-dir",
                        dir)
                .awaitExit()
                .json();

        assertEquals(List.of("silent"), rows.findValuesAsText("rogue"));
        JsonNode row = rows.get(0);
        assertEquals(1, row.path("silentRatio").asDouble());
        long live = row.path("heapLiveMib").asLong();
        assertTrue(live > 0 && live <= row.path("heapPeakMib").asLong(), row::toString);
    }

    @Test
    void fairnessFailsIfARequestDoes() throws Exception {
        try (LocalCluster cluster = LocalCluster.start(ClusterPlan.of(1, dir));
                LocalCluster other = LocalCluster.start(ClusterPlan.of(1, dir))) {
            LocalMember stopped = other.member(0);
            stopped.kill();

            // The batches go to the first URL.
            Ran ran = Launched.stillframe(
                            dir,
                            "bench",
                            "fairness",
                            "--url",
                            stopped.url(),
                            "--url",
                            cluster.member(0).url(),
                            "--warmup=0",
                            "--duration=1s",
                            "--json")
                    .awaitExit();

            assertEquals(1, ran.exit());
            assertTrue(ran.err().contains("requests failed"), ran.err());
            JsonNode rows = new ObjectMapper().readTree(ran.out());
            assertEquals(
                    List.of(false, true, true, true),
                    rows.findValues("errors").stream()
                            .map(errors -> errors.asLong() > 0)
                            .toList());
        }
    }
}
