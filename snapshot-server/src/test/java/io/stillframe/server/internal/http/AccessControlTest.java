package io.stillframe.server.internal.http;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.vertx.core.net.KeyCertOptions;
import io.vertx.core.net.PemKeyCertOptions;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class AccessControlTest {
    private static final String WRITER = "Authorization: Bearer write-secret";
    private static final String READER = "Authorization: bearer read-secret";

    @AutoClose
    final ServerFixture served = new ServerFixture();

    @Test
    void aForeignPageCanNeitherReadNorWrite() {
        served.start();
        String batch = "{\"updates\":[{\"object\":\"x\",\"value\":1}]}";
        for (String origin :
                List.of("https://foreign.example", "null", "http://127.0.0.1:1", served.url() + ".example")) {
            served.ask("POST", "/v1/updates", batch, "Origin: " + origin, "Content-Type: text/plain")
                    .refused(403, "Origin");
            served.get("/v1/objects/x/watch", "Origin: " + origin).refused(403, "Origin");
        }
        for (String site : List.of("cross-site", "same-site")) {
            served.get("/v1/objects/x", "Sec-Fetch-Site: " + site, "Sec-Fetch-Dest: document")
                    .refused(403, "another site");
            served.get("/", "Sec-Fetch-Site: " + site, "Sec-Fetch-Dest: iframe").refused(403, "another site");
        }
        RawConnection.Answer preflight =
                served.ask("OPTIONS", "/v1/objects/x", null, "Origin: https://foreign.example");
        assertNull(preflight.refused(403, "Origin").headers().get("access-control-allow-origin"));

        assertEquals(
                1,
                served.put("x", "1", "Origin: " + served.url(), "Sec-Fetch-Site: same-origin")
                        .json()
                        .getInteger("version"));
    }

    @Test
    void aLinkToThePageWorksAndThePageIsLockedDown() {
        RawConnection.Answer page = served.start().get("/", "Sec-Fetch-Site: cross-site", "Sec-Fetch-Dest: document");

        assertEquals(200, page.status());
        assertTrue(page.headers().get("content-security-policy").startsWith("default-src 'none'; script-src 'self';"));
        assertEquals("nosniff", page.headers().get("x-content-type-options"));
        served.get("/page/missing.js").refused(404, "missing.js");
        served.get("/page/..%2Fopenapi.json").refused(404, "nothing at");
    }

    @Test
    void aNameThatWasPointedAtThisAddressIsRefused() {
        served.options = new ServerOptions(
                "127.0.0.1",
                0,
                null,
                null,
                null,
                List.of("Allowed.example"),
                false,
                Map.of(0, "http://mine.example:1", 1, "http://theirs.example:1"),
                Duration.ofSeconds(5));
        served.start();
        for (String host : List.of("localhost:1", "[::1]:1", "127.0.0.2", "allowed.EXAMPLE:80", "mine.example")) {
            served.get("/v1/status", "Host: " + host).ok();
        }
        for (String host : List.of("rebound.example", "127.0.0.1.example", "localhost.example", "theirs.example")) {
            served.put("x", "1", "Host: " + host, "Origin: http://" + host, "Sec-Fetch-Site: same-origin")
                    .refused(403, host);
        }
        served.get("/v1/objects/x", "Host: a b").refused(400, "Host");
        try (RawConnection wire = served.connect()) {
            wire.send("GET /healthz HTTP/1.1\r\n\r\n").answer().refused(400, "Host");
            wire.send("GET /healthz HTTP/1.0\r\n\r\n").answer().ok();
        }
    }

    @Test
    void tokensDecideWhoReadsAndWhoWrites() {
        served.options = options("127.0.0.1", null, "write-secret", "read-secret", false);
        served.start();

        for (String path : List.of("/v1/objects", "/v1/objects/x", "/v1/objects/x/watch", "/v1/status", "/metrics")) {
            assertNotNull(
                    served.get(path).refused(401, "needs a token").headers().get("www-authenticate"));
            served.get(path, WRITER + "s").refused(401, "wrong");
            served.get(path, "Authorization: Bearer write").refused(401, "wrong");
            served.get(path, READER).ok();
        }
        served.put("x", "1", READER).refused(401, "only read");
        served.ask("DELETE", "/v1/objects/x", null, READER).refused(401, "only read");
        served.ask("POST", "/v1/updates", "{}", READER).refused(401, "only read");
        served.put("x", "1", WRITER).ok();

        List.of("/", "/page/index.html", "/healthz", "/readyz", "/openapi.json")
                .forEach(path -> served.get(path).ok());
        served.get("/page/../v1/status").refused(401, "needs a token");
    }

    @Test
    void withOnlyAReadTokenNobodyWrites() {
        served.options = options("127.0.0.1", null, null, "read-secret", false);
        served.start();

        served.put("x", "1").refused(401, "needs a token");
        served.put("x", "1", "Authorization: Bearer null").refused(401, "wrong");
        served.put("x", "1", READER).refused(401, "only read");
    }

    /** Only the options are made: nothing listens off loopback. */
    @Test
    void offLoopbackItTakesTlsAndATokenOrAnExplicitFlag() {
        KeyCertOptions tls = new PemKeyCertOptions();
        assertUnsafe("needs TLS and a token", () -> options("0.0.0.0", null, null, null, false));
        assertUnsafe("needs TLS, or", () -> options("::", null, "secret", null, false));
        assertUnsafe("needs a token", () -> options("0.0.0.0", tls, null, null, false));
        assertUnsafe("a token has", () -> options("127.0.0.1", null, "", null, false));
        assertUnsafe("the same", () -> options("127.0.0.1", null, "secret", "secret", false));

        assertEquals(
                "https on 0.0.0.0:0",
                options("0.0.0.0", tls, "secret", null, false).toString());
        assertEquals(
                "http on 0.0.0.0:0", options("0.0.0.0", null, null, null, true).toString());
    }

    private static void assertUnsafe(String cause, Runnable making) {
        String message =
                assertThrows(IllegalArgumentException.class, making::run).getMessage();
        assertTrue(message.contains(cause), message);
    }

    private static ServerOptions options(String host, KeyCertOptions tls, String write, String read, boolean insecure) {
        return new ServerOptions(host, 0, tls, write, read, List.of(), insecure, Map.of(), Duration.ofSeconds(5));
    }
}
