package io.stillframe.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.net.httpserver.HttpServer;
import io.stillframe.Segment;
import io.stillframe.Stillframe;
import io.stillframe.StillframeException;
import io.stillframe.Watch;
import io.stillframe.client.HttpStillframe;
import io.stillframe.client.Proof;
import io.stillframe.client.ProofClient;
import io.stillframe.client.Verifier;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.math.BigDecimal;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.OptionalInt;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Proofs as a client gets them, from a correct member and through a proxy that lies. */
class ProofRoutesTest {
    @AutoClose
    final ServerFixture served = new ServerFixture();

    @TempDir
    Path dir;

    private Path clusterFile;
    private HttpServer proxy;
    private final List<String> proxied = new CopyOnWriteArrayList<>();
    private final AtomicReference<UnaryOperator<String>> lie = new AtomicReference<>(UnaryOperator.identity());

    @BeforeEach
    void start() throws IOException {
        served.members = 4;
        served.peers = true;
        served.start();
        JsonArray members = new JsonArray();
        served.node
                .cluster()
                .keys()
                .forEach(key -> members.add(
                        new JsonObject().put("publicKey", Base64.getEncoder().encodeToString(key.encoded()))));
        clusterFile = Files.writeString(
                dir.resolve("cluster.json"),
                new JsonObject()
                        .put("id", "test")
                        .put("f", 1)
                        .put("members", members)
                        .encode());
        proxy = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        proxy.createContext("/", exchange -> {
            proxied.add(exchange.getRequestMethod());
            String target = exchange.getRequestURI().toString();
            String sent = new String(exchange.getRequestBody().readAllBytes(), UTF_8);
            byte[] body = target.contains("watch")
                    ? new byte[1]
                    : lie.get()
                            .apply(served.ask(exchange.getRequestMethod(), target, sent.isEmpty() ? null : sent)
                                    .body())
                            .getBytes(UTF_8);
            exchange.sendResponseHeaders(200, body.length);
            exchange.getResponseBody().write(body);
            exchange.close();
        });
        proxy.start();
    }

    @AfterEach
    void stop() {
        proxy.stop(0);
    }

    private HttpStillframe honest() {
        return HttpStillframe.at(served.url()).member(0).verify(clusterFile);
    }

    private HttpStillframe liar() {
        return HttpStillframe.at("http://127.0.0.1:" + proxy.getAddress().getPort())
                .member(0)
                .verify(clusterFile);
    }

    private Proof proofIn(RawConnection.Answer answer) {
        return Verifier.trusting(clusterFile)
                .verify(answer.json().getJsonObject("proof").toBuffer().getBytes());
    }

    private static StillframeException failure(CompletableFuture<?> answer) {
        return (StillframeException)
                assertThrows(CompletionException.class, answer::join).getCause();
    }

    @Test
    void everyScanAndWriteHasItsUsualAnswerWithAProof() {
        RawConnection.Answer written = served.put("a/1?proof=n+1", "1.50");
        assertEquals(1, written.json().getInteger("version"));
        Proof write = proofIn(written);
        assertEquals(
                List.of("n 1", OptionalInt.of(0), new BigDecimal("1.50")),
                List.of(
                        write.nonce(),
                        write.owner(),
                        write.objects(BigDecimal.class)
                                .get("a/1")
                                .segments()
                                .get(0)
                                .value()));
        assertEquals(
                2,
                proofIn(served.ask(
                                "POST",
                                "/v1/updates?proof=n",
                                "{\"updates\":[{\"object\":\"b\",\"value\":2},{\"object\":\"a/2\",\"value\":3}]}"))
                        .objects(Integer.class)
                        .get("b")
                        .segments()
                        .get(0)
                        .value());
        Proof one = proofIn(served.get("/v1/objects/b?proof=n"));
        assertEquals(
                List.of(false, true, true, true),
                one.objects(Integer.class).get("b").segments().stream()
                        .map(Segment::isEmpty)
                        .toList());
        assertEquals(
                Set.of("a/1", "a/2"),
                proofIn(served.get("/v1/objects?prefix=a/&proof=n"))
                        .objects(Object.class)
                        .objects()
                        .keySet());
        RawConnection.Answer page = served.get("/v1/objects?limit=1&proof=n");
        assertEquals("a/2", page.json().getJsonObject("proof").getString("before"));
        assertTrue(assertThrows(StillframeException.class, () -> proofIn(page))
                .getMessage()
                .contains("only one page"));
        assertTrue(proofIn(served.ask("DELETE", "/v1/objects/b?proof=n", null))
                .objects(Object.class)
                .get("b")
                .segments()
                .get(0)
                .isEmpty());
        Proof emptied = proofIn(served.ask("DELETE", "/v1/objects?prefix=a&proof=n", null));
        assertEquals(Map.of(), emptied.objects(Object.class).objects());
        assertEquals(
                List.of(Proof.Order.LATER, Proof.Order.EARLIER), List.of(emptied.compare(write), write.compare(one)));
        assertFalse(served.get("/v1/objects/b?unknown=%zz").json().containsKey("proof"));
        for (String bad : List.of("/b?proof=", "/b?proof=%0a", "?proof=" + "n".repeat(257), "?proof=n&values=false")) {
            assertEquals(400, served.get("/v1/objects" + bad).status(), bad);
        }
    }

    @Test
    void aProofOfFourSmallValuesIsSmall() {
        served.put("x", "1");
        assertTrue(honest().buildProofClient().scanAll(List.of("x")).join().toBytes().length < 4000);
    }

    @Test
    void pagesJoinToOneProofEvenWhereNeighboursAreLarge() {
        Stillframe client = honest().build();
        List<String> absent = new ArrayList<>();
        for (int i = 10; i < 22; i++) {
            client.update("large" + i, "x".repeat(40_000)).join();
            absent.add("large" + i + "x");
        }
        ProofClient proofs = liar().buildProofClient();
        assertEquals(
                12,
                Verifier.trusting(clusterFile)
                        .verify(proofs.scanPrefix("large").join().toBytes())
                        .objects(String.class)
                        .objects()
                        .size());
        assertTrue(proxied.size() > 3);
        proxied.clear();
        assertEquals(
                Set.copyOf(absent),
                proofs.withNonce("chosen")
                        .scanAll(absent)
                        .join()
                        .objects(String.class)
                        .objects()
                        .keySet());
        assertTrue(proxied.size() > 1);
        assertEquals(12, client.deletePrefix("large").join().deleted());

        for (int i = 0; i < 6; i++) {
            client.update("large" + i, "x".repeat(40_000)).join();
        }
        lie.set(body -> body.replaceFirst("\"before\":\"[^\"]*\",", ""));
        assertTrue(failure(proofs.scanPrefix("large")).getMessage().contains("leaves out"));
    }

    @Test
    void aFalseAnswerIsRefusedAndAReadMovesOn() {
        served.put("x", "12");
        String stale = served.get("/v1/objects?name=x&proof=old").body();
        served.put("x", "13");
        Map<String, UnaryOperator<String>> lies = Map.of(
                "did not sign",
                body -> body.replace("\"value\":\"13\"", "\"value\":\"14\""),
                "another nonce",
                body -> stale,
                "has no proof",
                body -> body.replaceFirst(",\"proof\".*", "}"),
                "expected",
                body -> "<html>");
        lies.forEach((cause, told) -> {
            lie.set(told);
            StillframeException refused = failure(liar().build().scan("x", Integer.class));
            assertTrue(
                    refused.reason() == StillframeException.Reason.UNAVAILABLE
                            && refused.getMessage().contains(cause),
                    refused::getMessage);
            assertEquals(
                    13,
                    liar().fallback(HttpStillframe.at(served.url()))
                            .build()
                            .scan("x", Integer.class)
                            .join()
                            .segment(0)
                            .value());
        });
        lie.set(body -> body.replace("\"value\":13", "\"value\":14"));
        assertEquals(
                13, liar().build().scan("x", Integer.class).join().segment(0).value(), "only the proof is believed");
    }

    @Test
    void aWriteNeverMovesAndAFalseReceiptIsRefused() {
        lie.set(body -> body.replaceFirst("\"version\":1", "\"version\":0"));
        StillframeException refused =
                failure(liar().fallback(HttpStillframe.at(served.url())).build().update("x", 1));
        assertEquals(StillframeException.Outcome.UNKNOWN, refused.outcome());
        assertTrue(refused.getMessage().contains("does not show what was written"), refused::getMessage);
        assertEquals(2, honest().build().update("y", 1).join().version());
    }

    @Test
    void aWatchSeesChangesThatItsMemberKeepsQuietAbout() {
        List<Integer> seen = new CopyOnWriteArrayList<>();
        try (Watch watch = liar().build()
                .watch(
                        "x",
                        Integer.class,
                        snapshot -> seen.add(snapshot.segment(0).orElse(0)))) {
            await().until(() -> seen.equals(List.of(0)));
            served.put("x", "7");
            await().until(() -> seen.equals(List.of(0, 7)));
            assertFalse(watch.ended().isDone());
        }
    }

    @Test
    void theProofOfAWriteMustBeOfTheMemberThatWasAsked() {
        // This member 3 writes nothing, and shows member 0's segment.
        assertTrue(failure(liar().member(3).build().delete("x")).getMessage().contains("covers other objects"));
        StillframeException unknown = failure(
                HttpStillframe.at(served.url()).verify(clusterFile).build().update("x", 1));
        assertEquals(StillframeException.Outcome.NOT_APPLIED, unknown.outcome());
        assertTrue(unknown.getMessage().contains("which member"), unknown::getMessage);
    }
}
