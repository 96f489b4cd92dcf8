package io.stillframe.server.internal.http;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ConnectionsTest {
    private static final String X = "/v1/objects/x";
    private static final Duration TIMEOUT = Duration.ofMinutes(1);

    @AutoClose
    final ServerFixture served = new ServerFixture();

    @Test
    void evenWhatIsNotHttpGetsAProblemDocument() {
        served.start();
        served.get("/v1/nothing").refused(404, "/openapi.json lists the routes");
        served.get("/v1/nothing\u001b").refused(400, "/v1/nothing\\u001B");
        served.get("/%zz").refused(400, "malformed");
        served.get("/v1/objects?name=" + "n".repeat(70_000)).refused(414, "request line");
        served.get(X, "Cookie: " + "c".repeat(20_000)).refused(431, "headers");
        served.ask("PUT", X, null, "Content-Length: many").refused(400, "not valid HTTP");
        served.ask("OPTIONS", "*", null).refused(404, "nothing at");
        try (RawConnection wire = served.connect()) {
            wire.send("hello\r\n\r\n").answer().refused(400, "not valid HTTP");
            assertTrue(wire.hungUp());
        }
        try (RawConnection wire = served.connect()) {
            wire.request("PUT", X, null, "Transfer-Encoding: chunked").send("1\r\n7\r\nzz\r\n");
            wire.answer().refused(400, "broke off");
        }
        assertTrue(served.get(X).ok().contains("\"version\":0"));
    }

    @Test
    void aBodyIsInvitedOnlyIfItIsWanted() {
        served.start();
        try (RawConnection wire = served.connect()) {
            assertEquals(
                    100,
                    wire.request("PUT", X, null, "Expect: 100-continue", "Content-Length: 1")
                            .answer()
                            .status());
            wire.send("7").answer().ok();

            wire.request("PUT", X, null, "Expect: 100-continue", "Content-Length: 99999999999");
            wire.answer().refused(413, "too large");
            assertTrue(wire.hungUp());
        }
    }

    @Test
    void anEndlessBodyIsRefusedAndTheConnectionGoesOn() {
        try (RawConnection wire = served.start().connect()) {
            wire.request("PUT", X, null, "Transfer-Encoding: chunked");
            for (int mebibytes = 0; mebibytes < 9; mebibytes++) {
                wire.send("100000\r\n" + " ".repeat(1 << 20) + "\r\n");
            }
            wire.answer().refused(413, "too large");

            wire.send("1\r\n7\r\n0\r\n\r\n");
            assertTrue(wire.request("GET", X, null).answer().ok().contains("\"version\":0"));
        }
    }

    @Test
    void halfSentBodiesAreBoundedAndNeverApplied() {
        served.bounds = ServerFixture.bounds(100, 100_000, TIMEOUT);
        served.start();
        String large = "1".repeat(60_000);
        try (RawConnection stuck = served.connect()) {
            stuck.request("PUT", "/v1/objects/half", null, "Content-Length: 60001", "Expect: 100-continue")
                    .answer();
            stuck.send(large);
            await().atMost(TIMEOUT)
                    .until(() -> served.put("x", " ".repeat(60_000)).status() == 429);
            served.put("x", "\"small writes go on\"").ok();
        }
        await().atMost(TIMEOUT)
                .until(() -> served.put("x", " ".repeat(90_000) + "1").status() == 200);
        assertTrue(served.get("/v1/objects/half").ok().contains("\"version\":0"));
    }

    @Test
    void pipelinedRequestsAreAnsweredInOrderHoweverLateTheyAreRead() {
        served.start().put("x", "\"" + "x".repeat(50_000) + "\"").ok();
        try (RawConnection wire = served.connect()) {
            for (int i = 0; i < 200; i++) {
                wire.request("PUT", "/v1/objects/y", "1").request("GET", X, null);
            }
            for (int i = 0; i < 200; i++) {
                assertEquals(i + 2, wire.answer().json().getInteger("version"));
                assertEquals("x", wire.answer().json().getString("object"));
            }
        }
    }

    @Test
    void aWatchThatWaitedBehindAnotherRequestGoesOn() {
        try (RawConnection wire = served.start().connect()) {
            served.hold();
            wire.send("GET /v1/objects/y HTTP/1.1\r\nHost: localhost\r\n\r\nGET " + X
                    + "/watch HTTP/1.1\r\nHost: localhost\r\n\r\n");
            served.release();
            wire.answer().ok();
            assertEquals(200, wire.answer().status());
            assertEquals(1, served.metric("stillframe_http_watches"));
            assertTrue(wire.event().contains("\"object\":\"x\""));
        }
    }

    @Test
    void aBodyThatBeganBehindAnotherRequestIsWhole() {
        try (RawConnection wire = served.start().connect()) {
            wire.send("GET " + X + " HTTP/1.1\r\nHost: localhost\r\n\r\nPUT " + X
                            + " HTTP/1.1\r\nHost: localhost\r\nContent-Length: 4\r\n\r\n12")
                    .answer()
                    .ok();
            wire.send("34").answer().ok();
            assertTrue(wire.request("GET", X, null).answer().ok().contains("\"value\":1234}"));
        }
    }

    @Test
    void headGivesTheLengthAndNoBody() {
        try (RawConnection wire = served.start().connect()) {
            String length = wire.request("HEAD", X, null).answer().headers().get("content-length");
            assertEquals(
                    "text/event-stream",
                    wire.request("HEAD", X + "/watch", null).answer().headers().get("content-type"));
            assertEquals(404, wire.request("HEAD", "/nothing", null).answer().status());
            assertEquals(
                    Integer.parseInt(length),
                    wire.request("GET", X, null).answer().body().length());
        }
    }

    @Test
    void aConnectionTooManyIsToldSo() {
        served.bounds = ServerFixture.bounds(1, 1 << 20, Duration.ofHours(1));
        try (RawConnection first = served.start().connect()) {
            first.request("GET", X, null).answer().ok();
            served.put("x", "1").refused(429, "too many connections");
        }
        await().atMost(TIMEOUT).until(() -> served.get(X).status() == 200);
    }

    @Test
    void anIdleConnectionIsClosed() {
        served.bounds = ServerFixture.bounds(10, 1 << 20, Duration.ofMillis(100));
        served.options =
                new ServerOptions("127.0.0.1", 0, null, null, null, List.of(), false, Map.of(), Duration.ofMillis(1));
        try (RawConnection idle = served.start().connect()) {
            assertTrue(idle.hungUp());
        }
    }

    @Test
    void aMemberThatCannotScanNowIsNotReady() {
        served.bounds = ServerFixture.bounds(10, 1 << 20, Duration.ofMillis(200));
        served.members = 2;
        served.peers = true;
        served.cutOff = true;
        served.start().get("/readyz").refused(503, "within 200 ms");
        served.cutOff = false;
        await().atMost(TIMEOUT).until(() -> served.get("/readyz").status() == 200);
    }

    @Test
    void closingAnswersWhatIsUnderWay() {
        served.options = new ServerOptions("127.0.0.1", 0, null, null, null, List.of(), false, Map.of(), TIMEOUT);
        try (RawConnection idle = served.start().connect();
                RawConnection busy = served.connect()) {
            idle.request("GET", X, null).answer().ok();
            served.hold();
            busy.request("PUT", X, null, "Expect: 100-continue", "Content-Length: 1")
                    .answer();
            busy.send("7");

            CompletableFuture<Void> closed = served.server.close();
            assertTrue(idle.hungUp());
            assertFalse(closed.isDone());

            served.release();
            busy.answer().ok();
            closed.orTimeout(30, TimeUnit.SECONDS).join();
        }
    }

    @Test
    void closingGivesUpOnAReaderThatNeverReads() {
        served.options =
                new ServerOptions("127.0.0.1", 0, null, null, null, List.of(), false, Map.of(), Duration.ofMillis(1));
        served.bounds = ServerFixture.bounds(10, 8 << 20, Duration.ofHours(1));
        served.start().put("x", "1".repeat(1 << 20)).ok();
        try (RawConnection stalled = served.connect()) {
            stalled.send(("GET " + X + " HTTP/1.1\r\nHost: localhost\r\n\r\n").repeat(50))
                    .answer()
                    .ok();

            served.server.close().orTimeout(1, TimeUnit.MINUTES).join();

            assertThrows(
                    UncheckedIOException.class, () -> IntStream.range(1, 50).forEach(i -> stalled.answer()));
        }
    }

    @Test
    void aPortInUseIsNamed() throws IOException {
        try (ServerSocket taken = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            CompletableFuture<ApiServer> second = served.start().serve(ServerOptions.loopback(taken.getLocalPort()));

            assertEquals(
                    "cannot serve http on 127.0.0.1:" + taken.getLocalPort() + ": Address already in use",
                    assertThrows(CompletionException.class, second::join)
                            .getCause()
                            .getMessage());
        }
    }
}
