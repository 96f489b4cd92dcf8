package io.stillframe.server.internal.http;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertDoesNotThrow;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTimeoutPreemptively;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.netty.util.concurrent.DefaultEventExecutor;
import io.netty.util.concurrent.EventExecutor;
import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.config.HttpSecrets;
import io.stillframe.internal.config.MemberDirectory;
import io.stillframe.internal.config.Setup;
import io.stillframe.internal.rounds.Bounds;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.PemKeyCertOptions;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What many, slow or greedy clients can and cannot take. */
class OverloadTest {
    private static final Duration LONG = Duration.ofHours(1);
    private static final String X = "/v1/objects/x";
    private static final String LARGE = "\"" + "x".repeat(900_000) + "\"";

    @AutoClose
    final ServerFixture served = new ServerFixture();

    private final List<RawConnection> open = new ArrayList<>();

    @AfterEach
    void closeAll() {
        open.forEach(RawConnection::close);
    }

    private RawConnection connect() {
        open.add(served.connect());
        return open.get(open.size() - 1);
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void silentSocketsAreClosedOldestFirstEvenBeforeAHandshake(boolean tls, @TempDir Path directory) {
        if (tls) {
            HttpSecrets secrets = MemberDirectory.open(
                            directory, Setup.init(directory, 1, Setup.DEFAULT_BASE_PORT, Algorithm.LOG_F), 0)
                    .http();
            served.options = new ServerOptions(
                    "127.0.0.1",
                    0,
                    new PemKeyCertOptions()
                            .setCertValue(Buffer.buffer(secrets.certificatePem()))
                            .setKeyValue(Buffer.buffer(secrets.keyPem())),
                    null,
                    null,
                    List.of(),
                    false,
                    Map.of(),
                    LONG);
        }
        served.bounds = ServerFixture.bounds(10, 1 << 20, LONG);
        served.start();
        IntStream.range(0, 100).forEach(i -> connect());
        // Without the limit, a handshake would time out after ten seconds.
        assertTimeoutPreemptively(
                Duration.ofSeconds(9),
                () -> open.subList(0, 100 - 10 - served.bounds.guests()).forEach(wire -> assertTrue(wire.hungUp())));
    }

    @Test
    void probesAreAnsweredWhenEveryPlaceIsTaken() {
        served.bounds = ServerFixture.bounds(10, 1 << 20, LONG);
        served.start();
        for (int i = 0; i < 8; i++) {
            connect().request("GET", X + "/watch", null).answer().ok();
        }
        connect().request("GET", X + "/watch", null).answer().refused(429, "8 watchers");
        connect().request("PUT", X, "1").answer().ok();
        IntStream.range(0, 50).forEach(i -> connect());
        served.get(X).refused(429, "too many connections");
        List.of("/healthz", "/readyz", "/metrics", "/v1/status")
                .forEach(path -> served.get(path).ok());
        open.get(9).request("PUT", X, "2").answer().ok();
    }

    @Test
    void aConnectionThatHasLongBeenIdleGivesUpItsPlace() {
        served.bounds = ServerFixture.bounds(1, 1 << 20, Duration.ofSeconds(9));
        served.start();
        connect().request("GET", X, null).answer().ok();
        await().until(() -> served.get(X).status() == 200);
        assertTrue(open.get(0).hungUp());
    }

    @ParameterizedTest
    @ValueSource(ints = {128, 256, 1024, 4096, 1 << 20})
    void theSocketsLeaveFileDescriptorsForThePeersAndTheDisk(int free) {
        HttpLimits limits = HttpLimits.DEFAULT.within(free, 1L << 30, 4);
        assertTrue(
                free - limits.connections() - limits.guests() - limits.arrivals() >= Math.max(64, free / 4),
                limits.toString());
        assertEquals(free > 4096, limits.watches() == Bounds.WATCHERS);
    }

    @Test
    void halfSentRequestLinesAreBoundedTogether() {
        served.start();
        int sockets = 700;
        IntStream.range(0, sockets).forEach(i -> connect().send("GET /v1/objects?name=" + "x".repeat(65_000)));
        await().atMost(Duration.ofSeconds(30))
                .until(() -> served.metric("stillframe_http_connections") < sockets - 100);
        served.put("x", LARGE).ok();
    }

    @Test
    void theReaderAndTheCursorThatKeepTooMuchAliveAreEnded() {
        served.bounds = ServerFixture.bounds(100, 16 << 20, LONG);
        served.start();
        IntStream.range(0, 15).forEach(i -> served.put("n" + i, LARGE).ok());
        String next = served.get("/v1/objects?limit=1").json().getString("next");
        connect().request("GET", "/v1/watch?prefix=n", null).answer().ok();
        RawConnection quiet = connect().request("GET", "/v1/watch?prefix=quiet", null);
        quiet.answer().ok();
        quiet.event();
        served.ask("DELETE", "/v1/objects?prefix=n", null).ok();

        await().atMost(Duration.ofSeconds(30)).until(() -> served.metric("stillframe_http_watches") == 1);
        served.get(next).refused(410, "scan again");
        served.put("quiet", "1").ok();
        assertTrue(quiet.event().contains("\"quiet\""));
    }

    @Test
    void aWriteThatCannotFinishInTimeIsRefusedBeforeItsBodyIsSent() {
        served.members = 2;
        served.peers = true;
        served.deadline = Duration.ofSeconds(4);
        served.start().put("x", "1").ok();
        served.cutOff = true;
        int status = 100;
        while (status == 100) {
            RawConnection wire =
                    connect().request("PUT", X, null, "Expect: 100-continue", "Content-Length: " + LARGE.length());
            status = wire.answer().status();
            if (status == 100) {
                wire.send(LARGE);
            }
            assertTrue(open.size() < 150, "nothing was shed");
        }
        assertEquals(429, status);
        served.cutOff = false;
    }

    @Test
    void aRefusedBodyIsSkippedAndItsConnectionGoesOn() {
        served.start();
        RawConnection wire = connect().request("PUT", X + "?typo", LARGE).request("PUT", X, LARGE);
        wire.answer().refused(400, "typo");
        wire.answer().ok();
        assertTrue(served.get(X).ok().contains(LARGE));
    }

    @Test
    void theRestAfterARefusalGrowsWithTheBodiesToDropAndIsBounded() {
        RetryPace pace = new RetryPace(Duration.ofSeconds(5), 0);
        List<Duration> rests =
                Stream.generate(() -> pace.rest(1_000_000, 0)).limit(1000).toList();
        assertEquals(
                List.of(500L, 1600L, 4000L),
                Stream.of(0, 99, 999).map(i -> rests.get(i).toMillis()).toList());
        assertEquals(500, pace.rest(0, Duration.ofSeconds(4).toNanos()).toMillis());
    }

    @Test
    void sendersThatStallHoldUpNoOtherUpload() {
        served.start();
        for (int i = 0; i < 3; i++) {
            assertEquals(
                    100,
                    connect()
                            .request("PUT", X, null, "Expect: 100-continue", "Content-Length: 4000000")
                            .answer()
                            .status());
        }
        served.put("x", LARGE).ok();
    }

    @Test
    void theLoopGetsATurnWhileClientsHaveEndlessWorkAndSoDoesEachLane() throws Exception {
        EventExecutor loop = new DefaultEventExecutor();
        try {
            LoopShare share = new LoopShare(loop);
            CompletableFuture<Void> probed = new CompletableFuture<>();
            Runnable endless = new Runnable() {
                @Override
                public void run() {
                    share.later(LoopShare.ClientLane.STREAMS, this);
                }
            };
            loop.submit(() -> share.run(LoopShare.ClientLane.STREAMS, endless)).get();
            loop.submit(() -> share.run(LoopShare.ClientLane.GUESTS, () -> probed.complete(null)))
                    .get(1, TimeUnit.MINUTES);
            assertDoesNotThrow(() -> probed.get(1, TimeUnit.MINUTES));
        } finally {
            loop.shutdownGracefully(0, 0, TimeUnit.SECONDS).await();
        }
    }
}
