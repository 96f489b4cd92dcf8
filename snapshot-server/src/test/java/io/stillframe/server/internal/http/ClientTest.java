package io.stillframe.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.net.httpserver.HttpHandler;
import com.sun.net.httpserver.HttpServer;
import io.stillframe.Receipt;
import io.stillframe.Snapshots;
import io.stillframe.Stillframe;
import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Outcome;
import io.stillframe.StillframeException.Reason;
import io.stillframe.Update;
import io.stillframe.Watch;
import io.stillframe.agreement.Algorithm;
import io.stillframe.client.HttpStillframe;
import io.stillframe.internal.config.ClusterFile;
import io.stillframe.internal.config.HttpSecrets;
import io.stillframe.internal.config.MemberDirectory;
import io.stillframe.internal.config.Setup;
import io.stillframe.internal.node.Nodes;
import io.stillframe.internal.ports.FreePorts;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.PemKeyCertOptions;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Cases that only the HTTP form has. The rest is in the contract suite. */
class ClientTest {
    private static final Duration TIMEOUT = Duration.ofMinutes(1);

    @AutoClose
    final ServerFixture served = new ServerFixture();

    private final AtomicInteger requests = new AtomicInteger();
    private HttpServer impostor;

    @AfterEach
    void stopImpostor() {
        if (impostor != null) {
            impostor.stop(0);
        }
    }

    @Test
    void overTlsItTakesTheRightCertificateAndToken(@TempDir Path directory) {
        ClusterFile file = Setup.init(directory, 2, Setup.DEFAULT_BASE_PORT, Algorithm.LOG_F);
        HttpSecrets mine = MemberDirectory.open(directory, file, 0).http();
        HttpSecrets others = MemberDirectory.open(directory, file, 1).http();
        PemKeyCertOptions tls = new PemKeyCertOptions()
                .setCertValue(Buffer.buffer(mine.certificatePem()))
                .setKeyValue(Buffer.buffer(mine.keyPem()));
        served.options = new ServerOptions("127.0.0.1", 0, tls, "write", "read", List.of(), false, Map.of(), TIMEOUT);
        HttpStillframe client = HttpStillframe.at(served.start().url().replace("http", "https") + "/")
                .timeout(TIMEOUT);

        Stillframe misled =
                client.trust(others.certificateFile()).token("write").build();
        assertFails(Reason.UNAVAILABLE, Outcome.NOT_APPLIED, "certificate is not trusted", misled.update("x", 1));

        Stillframe stranger =
                client.trust(mine.certificateFile()).token("guess").build();
        assertFails(
                Reason.UNAUTHORIZED,
                Outcome.NOT_APPLIED,
                "wrong",
                stranger.watch("x", Object.class, x -> {}).ended());

        Stillframe reader = client.token("read").build();
        assertFails(Reason.UNAUTHORIZED, Outcome.NOT_APPLIED, "only read", reader.update("x", 1));

        client.token("write\n").build().update("x", 7).join();
        assertEquals(7, reader.scan("x", Integer.class).join().segment(0).value());
    }

    @Test
    void aWatchOutlastsItsServerAndAWriteMeanwhileIsKnownNotToApply() throws IOException {
        served.options = ServerOptions.loopback(FreePorts.row(1));
        Stillframe local = Nodes.typed(served.start().node);
        HttpStillframe client = HttpStillframe.at(served.url());
        List<Integer> seen = new CopyOnWriteArrayList<>();
        try (Watch watch = client.build()
                .watch("x", Integer.class, x -> seen.add(x.segment(0).orElse(0)))) {
            await().atMost(TIMEOUT).until(() -> seen.contains(0));

            served.server.close().join();
            assertFails(
                    Reason.UNAVAILABLE,
                    Outcome.NOT_APPLIED,
                    "refused",
                    client.build().update("x", 9));
            assertFails(
                    Reason.UNAVAILABLE,
                    Outcome.NOT_APPLIED,
                    "refused",
                    client.build().watch("x", Object.class, x -> {}).ended());
            local.update("x", 1).join();
            served.server = served.serve(served.options).join();

            await().atMost(TIMEOUT).until(() -> seen.equals(List.of(0, 1)));
            assertFalse(watch.ended().isDone());
        }
        await().atMost(TIMEOUT).until(() -> served.metric("stillframe_http_watches") == 0);
    }

    @Test
    @Timeout(120)
    void aBrokenConnectionIsStaleAndTheNextReportsWhatVanished() throws IOException, InterruptedException {
        served.options = ServerOptions.loopback(FreePorts.row(1));
        Stillframe local = Nodes.typed(served.start().node);
        local.update("p/old", 1).join();
        BlockingQueue<Snapshots<Integer>> seen = new LinkedBlockingQueue<>();
        CompletableFuture<String> stale = new CompletableFuture<>();
        try (Watch watch = HttpStillframe.at(served.url())
                .build()
                .watchPrefix("p/", Integer.class, seen::add)
                .onStale(stale::complete)) {
            assertEquals(Set.of("p/old"), seen.take().objects().keySet());
            served.server.close().join();
            assertTrue(stale.join().contains(served.url()), stale.join());
            assertTrue(watch.isStale());
            local.updateAll(List.of(Update.delete("p/old"), Update.set("p/new", 2)))
                    .join();
            served.server = served.serve(served.options).join();
            Snapshots<Integer> changes = seen.take();
            assertTrue(changes.get("p/old").segment(0).isEmpty());
            assertEquals(2, changes.get("p/new").segment(0).value());
            assertFalse(watch.isStale());
        }
    }

    @Test
    void aWriteThatTimesOutIsUnknownAndMayIndeedApply() {
        Stillframe hasty = HttpStillframe.at(served.start().url())
                .timeout(Duration.ofSeconds(1))
                .build();
        await().atMost(TIMEOUT)
                .ignoreExceptions()
                .until(() -> hasty.update("x", 0).join() != null);
        served.hold();

        assertFails(Reason.UNAVAILABLE, Outcome.UNKNOWN, "in time", hasty.update("x", 1));

        served.release();
        await().atMost(TIMEOUT).until(() -> served.get("/v1/objects/x").ok().contains("\"value\":1"));
    }

    @Test
    void aWriteWhoseKeptConnectionBreaksIsUnknownAndNotSentAgain() throws IOException {
        Stillframe client = impostor(exchange -> {
            if (requests.get() == 1) {
                answering(200, "{\"member\":0,\"version\":1,\"clock\":[1],\"later\":{}}")
                        .handle(exchange);
            }
            exchange.close();
        });
        assertEquals(new Receipt(0, 1, List.of(1L)), client.update("x", 1).join());

        assertFails(Reason.UNAVAILABLE, Outcome.UNKNOWN, "broke", client.update("x", 2));

        assertEquals(2, requests.get());
    }

    @Test
    void onlyAMemberCanVouchForAnOutcome() throws IOException {
        Queue<HttpHandler> answers = new ArrayDeque<>(
                List.of(answering(502, "<html>Bad Gateway</html>"), answering(307, "elsewhere"), answering(200, "{}")));
        Stillframe client = impostor(exchange -> answers.remove().handle(exchange));

        assertFails(Reason.UNAVAILABLE, Outcome.UNKNOWN, "HTTP 502", client.update("x", 1));
        assertFails(Reason.UNAVAILABLE, Outcome.UNKNOWN, "HTTP 307", client.update("x", 1));
        assertFails(Reason.UNAVAILABLE, Outcome.UNKNOWN, "not from a Stillframe member", client.update("x", 1));
        assertEquals(3, requests.get());
    }

    @Test
    void aBurstOfOperationsSharesABoundedNumberOfConnections() {
        served.bounds = ServerFixture.bounds(200, 1 << 20, TIMEOUT);
        Stillframe client =
                HttpStillframe.at(served.start().url()).timeout(TIMEOUT).build();

        List<CompletableFuture<Receipt>> burst =
                IntStream.range(0, 600).mapToObj(i -> client.update("x", i)).toList();

        assertEquals(
                600,
                burst.stream()
                        .map(receipt -> receipt.join().version())
                        .distinct()
                        .count());
    }

    @Test
    void aBadSettingIsRefusedAtOnce(@TempDir Path directory) throws IOException {
        for (String url :
                List.of("127.0.0.1:7400", "ftp://127.0.0.1", "http://", "http://a:b@127.0.0.1", "http://a b")) {
            assertThrows(IllegalArgumentException.class, () -> HttpStillframe.at(url));
        }
        Supplier<HttpStillframe> client = () -> HttpStillframe.at("http://127.0.0.1:1");
        Path empty = Files.createFile(directory.resolve("empty.pem"));
        assertThrows(IllegalArgumentException.class, () -> client.get().trust(empty));
        assertThrows(
                IllegalArgumentException.class,
                () -> client.get().token("a\r\nb").build());
        assertThrows(
                IllegalArgumentException.class,
                () -> client.get().timeout(Duration.ZERO).build());
    }

    private Stillframe impostor(HttpHandler handler) throws IOException {
        impostor = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        impostor.createContext("/", exchange -> {
            exchange.getRequestBody().readAllBytes();
            requests.incrementAndGet();
            handler.handle(exchange);
        });
        impostor.start();
        return HttpStillframe.at("http://127.0.0.1:" + impostor.getAddress().getPort())
                .build();
    }

    private static HttpHandler answering(int status, String body) {
        return exchange -> {
            exchange.getResponseHeaders().add("Location", "/elsewhere");
            exchange.sendResponseHeaders(status, body.length());
            exchange.getResponseBody().write(body.getBytes(UTF_8));
            exchange.close();
        };
    }

    private static void assertFails(Reason reason, Outcome outcome, String cause, CompletableFuture<?> operation) {
        Throwable thrown = assertThrows(ExecutionException.class, () -> operation.get(2, TimeUnit.MINUTES));
        StillframeException failure = assertInstanceOf(StillframeException.class, thrown.getCause());
        assertTrue(failure.getMessage().contains(cause), failure.getMessage());
        assertEquals(reason, failure.reason());
        assertEquals(outcome, failure.outcome());
    }
}
