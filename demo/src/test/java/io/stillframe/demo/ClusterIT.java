package io.stillframe.demo;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import io.stillframe.Receipt;
import io.stillframe.Snapshot;
import io.stillframe.agreement.Algorithm;
import io.stillframe.demo.campaign.CampaignClients;
import io.stillframe.demo.local.ClusterPlan;
import io.stillframe.demo.local.LocalCluster;
import io.stillframe.demo.local.LocalMember;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The promise, kept by real processes with real disks and sockets. */
class ClusterIT {
    /** Clients that never rest would take the processor from members that are starting. */
    private static final Duration REST = Duration.ofMillis(10);

    @TempDir
    Path dir;

    @Test
    void fourMembersOutliveOneAndLoseNothingWhenAllAreKilled() throws Exception {
        try (LocalCluster cluster = LocalCluster.start(ClusterPlan.of(4, dir));
                CampaignClients clients = new CampaignClients(cluster, 1, REST)) {
            awaitService(clients, cluster.members());
            assertTrue(status(cluster.member(0)).at("/totals/fastEpochs").asLong() > 0);

            cluster.member(3).kill();
            awaitService(clients, cluster.members().subList(0, 3));

            LocalMember.killTogether(cluster.members());
            cluster.startAll();
            clients.expectNoFaults();
            awaitService(clients, cluster.members());

            // An acknowledged update that the scans since the restart lack would break the history.
            assertLinearizable(clients);
        }
    }

    @ParameterizedTest(name = "{0} members")
    @ValueSource(ints = {1, 7})
    void otherSizesServeWithAsManyDeadAsTheyTolerate(int members) throws Exception {
        ClusterPlan plan = ClusterPlan.of(members, dir);
        try (LocalCluster cluster = LocalCluster.start(plan);
                CampaignClients clients = new CampaignClients(cluster, 2, REST)) {
            awaitService(clients, cluster.members());
            LocalMember.killTogether(cluster.members().subList(0, plan.f()));
            awaitService(clients, cluster.members().subList(plan.f(), members));
            assertLinearizable(clients);
        }
    }

    @Test
    void theCheckWouldNoticeAcknowledgedUpdatesGoingMissing() throws Exception {
        try (LocalCluster cluster = LocalCluster.start(ClusterPlan.of(1, dir))) {
            LocalMember only = cluster.member(0);
            only.pause();
            assertEquals(
                    0,
                    new ProcessBuilder("cp", "-R", "" + only.data(), "" + dir.resolve("backup"))
                            .start()
                            .waitFor());
            only.resume();
            try (CampaignClients clients = new CampaignClients(cluster, 3, REST)) {
                awaitService(clients, cluster.members());

                only.kill();
                only.wipe();
                Files.move(dir.resolve("backup"), only.data());
                cluster.startAll();
                awaitService(clients, cluster.members());

                clients.finish();
                assertTrue(clients.history().check().isPresent());
            }
        }
    }

    @Test
    void aMemberThatLostItsDiskRefusesToStartUntilToldToRecover() throws Exception {
        try (LocalCluster cluster = LocalCluster.start(ClusterPlan.of(4, dir).withFullRounds(Algorithm.LOG_F))) {
            LocalMember unlucky = cluster.member(2);
            Receipt own = unlucky.endpoint().connect().update("x", "mine").join();
            cluster.member(0).endpoint().connect().update("x", "theirs").join();
            assertEquals(0, status(cluster.member(0)).at("/totals/fastEpochs").asLong(-1));
            unlucky.kill();
            unlucky.wipe();

            Launched.stillframe(dir, "serve", "--dir", cluster.dir(), "--member", 2)
                    .awaitExit()
                    .assertFailed("--recover");

            unlucky.start("--recover");
            unlucky.awaitReady();
            Snapshot<String> after =
                    unlucky.endpoint().connect().scan("x", String.class).join();
            assertEquals("theirs", after.segment(0).value());
            assertEquals("mine", after.segment(2).value());
            assertEquals(own.version(), after.segment(2).version());
            assertTrue(unlucky.endpoint().connect().update("x", "new").join().version() > own.version());
        }
    }

    @Test
    void withoutAQuorumClientsAreRefusedAndSigtermWaitsForThoseWhoStillHope() throws Exception {
        try (LocalCluster cluster = LocalCluster.start(ClusterPlan.of(4, dir))) {
            LocalMember first = cluster.member(0);
            LocalMember second = cluster.member(1);
            first.kill();
            first.start("--deadline", "60s");
            first.awaitReady();
            cluster.member(2).pause();
            cluster.member(3).dropFramesTo(List.of(0, 1, 2));
            await().atMost(Launched.TIMEOUT)
                    .until(() -> status(first).at("/members/3/health").asText().equals("down"));

            CompletableFuture<HttpResponse<String>> patient = put(first.url(), "1");
            HttpResponse<String> refused = put(second.url(), "2").join();
            assertEquals(503, refused.statusCode(), refused.body());
            assertTrue(refused.body().contains("\"outcome\""), refused.body());

            first.process().toHandle().destroy();
            await().atMost(Launched.TIMEOUT)
                    .until(() -> Files.readString(first.log()).contains("draining"));
            cluster.member(2).resume();
            cluster.member(3).dropFramesTo(List.of());
            assertEquals(200, patient.join().statusCode(), patient.join().body());
            assertEquals(0, first.process().waitFor());

            second.awaitReady();
            assertEquals(
                    1,
                    second.endpoint()
                            .connect()
                            .scan("x", Integer.class)
                            .join()
                            .segment(0)
                            .value());
        }
    }

    private static CompletableFuture<HttpResponse<String>> put(URI member, String value) {
        HttpRequest request = HttpRequest.newBuilder(member.resolve("/v1/objects/x"))
                .PUT(HttpRequest.BodyPublishers.ofString(value))
                .timeout(Launched.TIMEOUT)
                .build();
        return HttpClient.newHttpClient().sendAsync(request, HttpResponse.BodyHandlers.ofString());
    }

    private static JsonNode status(LocalMember member) throws IOException {
        return Ran.stillframe("status", "--json", "--url", member.url()).json();
    }

    /** Waits until each of these members has served a good number of further operations. */
    private static void awaitService(CampaignClients clients, List<LocalMember> members) {
        List<Long> before =
                members.stream().map(member -> clients.served(member.number())).toList();
        for (int i = 0; i < members.size(); i++) {
            int member = members.get(i).number();
            long goal = before.get(i) + 40;
            await("member " + member).atMost(Launched.TIMEOUT).until(() -> clients.served(member) >= goal);
        }
    }

    private static void assertLinearizable(CampaignClients clients) throws InterruptedException {
        clients.finish();
        assertEquals(Optional.empty(), clients.history().check());
        assertEquals(Optional.empty(), clients.firstStuck());
    }
}
