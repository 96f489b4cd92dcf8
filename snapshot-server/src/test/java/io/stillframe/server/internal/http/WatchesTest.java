package io.stillframe.server.internal.http;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class WatchesTest {
    private static final String LARGE = "\"" + "x".repeat(1_000_000) + "\"";

    @AutoClose
    final ServerFixture served = new ServerFixture();

    @Test
    void aWatchGivesTheCurrentScanAndThenEachChangeOfItsObject() {
        served.start().put("watch", "1").ok();
        try (RawConnection wire = watch("watch")) {
            assertEquals("data: " + served.get("/v1/objects/watch").ok(), wire.event());

            served.put("other", "2").ok();
            served.put("watch", "[\n\"a\\n\\ndata: forged\"\r\n]").ok();

            assertEquals("data: " + served.get("/v1/objects/watch").ok(), wire.event());
            assertEquals(1, served.metric("stillframe_http_watches"));
        }
        await().atMost(Duration.ofMinutes(1)).until(() -> served.metric("stillframe_http_watches") == 0);
    }

    @Test
    void withoutAQuorumAWatchStaysOpenAndBeats() {
        served.members = 4;
        served.deadline = Duration.ofMillis(50);
        served.bounds = ServerFixture.bounds(10, 1 << 20, Duration.ofMillis(400));
        served.start();
        try (RawConnection wire = watch("x")) {
            assertEquals(":", wire.event());
            assertEquals(":", wire.event());
        }
    }

    @Test
    void aReaderThatStopsReadingHoldsUpNoOneAndThenSkipsToTheLatest() {
        served.start();
        try (RawConnection stalled = watch("x");
                RawConnection lively = watch("x")) {
            assertEquals(0, version(lively));
            for (int version = 1; version <= 30; version++) {
                served.put("x", LARGE).ok();
                assertEquals(version, version(lively));
            }

            int events = 1;
            while (version(stalled) < 30) {
                events++;
            }
            assertTrue(events < 30, "it skipped nothing");
        }
    }

    @Test
    void closingEndsEveryWatchWithoutWaitingForAStalledOne() {
        served.options =
                new ServerOptions("127.0.0.1", 0, null, null, null, List.of(), false, Map.of(), Duration.ofMinutes(10));
        served.bounds = ServerFixture.bounds(10, 8 << 20, Duration.ofHours(1));
        served.start();
        try (RawConnection stalled = watch("x");
                RawConnection lively = watch("y")) {
            assertEquals(0, version(stalled) + version(lively));
            for (int i = 0; i < 20; i++) {
                served.put("x", LARGE).ok();
            }

            served.server.close().orTimeout(1, TimeUnit.MINUTES).join();

            assertEquals("", lively.event());
        }
    }

    private RawConnection watch(String name) {
        RawConnection wire = served.connect().request("GET", "/v1/objects/" + name + "/watch", null);
        assertEquals("text/event-stream", wire.answer().headers().get("content-type"));
        return wire;
    }

    private static long version(RawConnection wire) {
        String event = wire.event();
        if (event.equals(":")) {
            return version(wire);
        }
        JsonObject scan = new JsonObject(event.substring("data: ".length()));
        OpenApiDocument.checkSchema("Snapshot", scan);
        return scan.getJsonArray("segments").getJsonObject(0).getLong("version");
    }
}
