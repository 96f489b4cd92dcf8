package io.stillframe.server.internal.http;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.Stillframe;
import io.stillframe.agreement.Algorithm;
import io.stillframe.client.HttpStillframe;
import io.stillframe.internal.config.ClusterFile;
import io.stillframe.internal.config.HttpSecrets;
import io.stillframe.internal.config.MemberDirectory;
import io.stillframe.internal.config.Setup;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.PemKeyCertOptions;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class HttpHabitsTest {
    private static final String X = "/v1/objects/x";

    @AutoClose
    final ServerFixture served = new ServerFixture();

    @Test
    void anEtagSavesAScanItsBodyAndMakesAWriteConditional() {
        served.start().get(X, "If-None-Match: *").ok();
        served.put("x", "1").ok();
        String tag = served.get(X).headers().get("etag");
        served.put("other", "1").ok();
        try (RawConnection wire = served.connect()) {
            for (String given : List.of(tag, "\"other\", W/" + tag, "*")) {
                RawConnection.Answer same =
                        wire.request("GET", X, null, "If-None-Match: " + given).answer();
                assertEquals(304, same.status());
                assertEquals(tag, same.headers().get("etag"));
            }
        }
        served.put("x", "2", "If-Match: " + tag).ok();
        served.put("x", "3", "If-Match: " + tag).refused(412, "has version 3");
        served.get(X, "If-None-Match: " + tag).ok();
    }

    @Test
    void aTagFromOneMemberNamesEachMembersOwnVersion() {
        String tag = "If-Match: \"0.7-" + "0".repeat(32) + "\"";
        served.members = 2;
        served.peers = true;
        served.start().put("x", "1", tag).ok();
        served.put("x", "1", tag).refused(412, "not 0");
    }

    @Test
    void twoValuesUnderOneVersionHaveDifferentTags() {
        assertNotEquals(
                new ReplyEncoder().scan("x", viewWith('1')).tag(),
                new ReplyEncoder().scan("x", viewWith('2')).tag());
    }

    @Test
    void conditionsTakeAStarAndLists() {
        served.start().put("x", "1", "If-Match: *").refused(412, "has version 0");
        served.put("x", "1", "If-None-Match: *").ok();
        served.put("x", "2", "If-None-Match: *").refused(412, "has version 1");
        served.put("x", "2", "If-Match: *").ok();
        served.put("x", "3", "If-Match: \"1\", \"3\"").refused(412, "has version 2");
        served.put("x", "3", "If-Match: \"1\"", "If-Match: \"2\"").ok();
        served.put("x", "4", "If-Match: *", "If-None-Match: \"3\"").refused(412, "has version 3");
        served.put("x", "4", "If-Match: \"3\"", "If-None-Match: *").refused(412, "has version 3");
        served.ask("DELETE", X, null, "If-Match: \"3\", \"4\"", "If-None-Match: \"4\"")
                .ok();
    }

    @Test
    void everyAnswerHasADate() {
        served.start();
        for (String path : List.of(X, "/nothing", "/", X + "/watch", "/" + "x".repeat(70_000))) {
            String date = served.get(path).headers().get("date");
            assertTrue(date.matches("\\w{3}, \\d\\d \\w{3} \\d{4} \\d\\d:\\d\\d:\\d\\d GMT"), date);
        }
    }

    @Test
    void aPartOfAValueIsRefused() {
        served.start().put("x", "123").ok();
        served.put("x", "9", "Content-Range: bytes 0-0/3").refused(400, "Content-Range");
        assertTrue(served.get(X).ok().contains("\"value\":123"));
    }

    @Test
    void aPackedBodyIsHeldToTheLimitsOnceUnpacked() throws IOException {
        served.start();
        putPacked(gzip("[1, 2]")).ok();
        putPacked(gzip("1".repeat((1 << 20) + 1))).refused(413, "the limit is 1048576");
        putPacked(gzip(" ".repeat(9 << 20) + "1")).refused(413, "once unpacked");
        putPacked(Arrays.copyOf(gzip("123456789"), 20)).refused(400, "not valid gzip");
        byte[] empty = gzip("");
        ByteArrayOutputStream many = new ByteArrayOutputStream();
        IntStream.range(0, 50_000).forEach(i -> many.writeBytes(empty));
        putPacked(many.toByteArray()).refused(400, "parts are empty");
        served.put("x", "1", "Content-Encoding: br").refused(415, "not br");
        assertTrue(served.get(X).ok().contains("\"value\":[1,2]"));
    }

    @Test
    void onlyPagesOfAnAllowedOriginMayUseTheMemberAndTheyStillNeedAToken() {
        served.options = withOrigin("HTTPS://App.example:443/");
        served.start();
        String origin = "Origin: https://app.example";
        try (RawConnection wire = served.connect()) {
            RawConnection.Answer preflight = wire.request(
                            "OPTIONS", X, null, origin, "Access-Control-Request-Method: PUT")
                    .answer();
            assertEquals(204, preflight.status());
            assertTrue(preflight.headers().get("access-control-allow-headers").contains("If-Match"));
            assertEquals(
                    "https://app.example",
                    wire.request("PUT", X, "1", origin)
                            .answer()
                            .refused(401, "token")
                            .headers()
                            .get("access-control-allow-origin"));
        }
        RawConnection.Answer scan = served.get(X, origin, "Sec-Fetch-Site: cross-site", "Authorization: Bearer secret");
        assertEquals(200, scan.status());
        assertTrue(scan.headers().get("access-control-expose-headers").contains("ETag"));
        assertNull(served.get(X, origin + ".org", "Authorization: Bearer secret")
                .refused(403, "--allow-origin")
                .headers()
                .get("access-control-allow-origin"));
        List.of("*", "null", "app.example", "https://app.example/page")
                .forEach(bad -> assertThrows(IllegalArgumentException.class, () -> withOrigin(bad)));
    }

    @Test
    void aNewCertificateIsServedWithoutARestart(@TempDir Path directory) {
        ClusterFile file = Setup.init(directory, 2, Setup.DEFAULT_BASE_PORT, Algorithm.LOG_F);
        HttpSecrets renewed = MemberDirectory.open(directory, file, 1).http();
        served.options = new ServerOptions(
                "127.0.0.1",
                0,
                tls(MemberDirectory.open(directory, file, 0).http()),
                null,
                null,
                List.of(),
                false,
                Map.of(),
                Duration.ofSeconds(5));
        served.start().server.updateTls(tls(renewed)).join();
        assertThrows(
                CompletionException.class,
                served.server.updateTls(new PemKeyCertOptions()
                        .setCertValue(Buffer.buffer("x"))
                        .setKeyValue(Buffer.buffer("y")))::join);
        Stillframe client = HttpStillframe.at(served.url().replace("http", "https"))
                .trust(renewed.certificateFile())
                .timeout(Duration.ofMinutes(1))
                .build();
        assertEquals(1, client.update("x", 1).join().version());
    }

    private static View viewWith(char digit) {
        MemberState state = MemberState.EMPTY.with(new Leaf("x", 7, new byte[] {(byte) digit}));
        return new View(List.of(new Stamped(new Stamp(0, 7, state.hash(), new byte[64]), state)));
    }

    private static PemKeyCertOptions tls(HttpSecrets secrets) {
        return new PemKeyCertOptions()
                .setCertValue(Buffer.buffer(secrets.certificatePem()))
                .setKeyValue(Buffer.buffer(secrets.keyPem()));
    }

    private static ServerOptions withOrigin(String origin) {
        return new ServerOptions(
                "127.0.0.1",
                0,
                null,
                "secret",
                null,
                List.of(),
                false,
                Map.of(),
                Duration.ofSeconds(5),
                List.of(origin));
    }

    private RawConnection.Answer putPacked(byte[] body) {
        try (RawConnection wire = served.connect()) {
            return wire.request("PUT", X, null, "Content-Encoding: gzip", "Content-Length: " + body.length)
                    .send(body)
                    .answer();
        }
    }

    private static byte[] gzip(String text) throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (GZIPOutputStream out = new GZIPOutputStream(packed)) {
            out.write(text.getBytes(StandardCharsets.UTF_8));
        }
        return packed.toByteArray();
    }
}
