package io.stillframe.server.internal.http;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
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
            String first = nextEvent(wire);
            assertTrue(first.startsWith("event: stale\ndata:{"), first);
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

    @Test
    void aWatchOfAPrefixGivesEverythingAndThenWhatChanged() {
        served.start().put("p/a", "1").ok();
        served.put("q", "1").ok();
        try (RawConnection wire = open("/v1/watch?prefix=p/")) {
            assertEquals(
                    "data: {'first':true,'clock':[2],'objects':[{'object':'p/a','segments':[{'member':0,'version':1,'value':1}]}]}",
                    changes(wire));
            served.put("q", "2").ok();
            served.ask(
                            "POST",
                            "/v1/updates",
                            "{'updates':[{'object':'p/ö','value':2},{'object':'p/a','delete':true},{'object':'p','value':3}]}"
                                    .replace('\'', '"'))
                    .ok();
            assertEquals(
                    "data: {'clock':[4],'objects':[{'object':'p/a','segments':[{'member':0,'version':0}]},{'object':'p/ö','segments':[{'member':0,'version':4,'value':2}]}]}",
                    changes(wire));
        }
    }

    @Test
    void aWatchOfNamesGivesEmptyOnesTooAndCanLeaveValuesOut() {
        try (RawConnection wire =
                served.start().connect().request("GET", "/v1/watch?name=b&name=a&values=false", null)) {
            wire.answer().ok();
            assertEquals(
                    "data: {'first':true,'clock':[0],'objects':[{'object':'a','segments':[{'member':0,'version':0}]},{'object':'b','segments':[{'member':0,'version':0}]}]}",
                    changes(wire));
            served.put("b", "1").ok();
            assertEquals(
                    "data: {'clock':[1],'objects':[{'object':'b','segments':[{'member':0,'version':1}]}]}",
                    changes(wire));
        }
        served.get("/v1/watch?prefx=a").refused(400, "not prefx");
    }

    @Test
    void aSlowReaderOfManyObjectsSkipsViewsButMissesNoObject() {
        served.start();
        try (RawConnection wire = open("/v1/watch")) {
            changes(wire);
            Set<String> missing = new HashSet<>();
            for (int i = 0; i < 20; i++) {
                served.put("n" + i, LARGE).ok();
                missing.add("n" + i);
            }
            int events = 0;
            for (; !missing.isEmpty(); events++) {
                new JsonObject(nextEvent(wire).substring("data: ".length()))
                        .getJsonArray("objects")
                        .forEach(entry -> assertTrue(missing.remove(((JsonObject) entry).getString("object"))));
            }
            assertTrue(events < 20, "it skipped nothing");
        }
    }

    @Test
    void everyWatchIsToldWhenItIsStaleAndWhenItIsCurrentAgain() {
        served.members = 2;
        served.peers = true;
        served.deadline = Duration.ofSeconds(2);
        served.start();
        served.get("/v1/objects/x").ok();
        try (RawConnection one = watch("x");
                RawConnection many = open("/v1/watch?prefix=x")) {
            String scan = nextEvent(one);
            changes(many);
            served.cutOff = true;
            for (RawConnection wire : List.of(one, many)) {
                String event = nextEvent(wire);
                assertTrue(event.startsWith("event: stale\ndata:{"), event);
                OpenApiDocument.checkSchema("Stale", new JsonObject(event.substring(event.indexOf('{'))));
            }
            served.cutOff = false;
            assertEquals(scan, nextEvent(one));
            assertEquals("data: {'clock':[0,0],'objects':[]}", changes(many));
        }
    }

    private static String nextEvent(RawConnection wire) {
        String event = wire.event();
        return event.equals(":") ? nextEvent(wire) : event;
    }

    private static String changes(RawConnection wire) {
        String event = nextEvent(wire);
        OpenApiDocument.checkSchema("Changes", new JsonObject(event.substring("data: ".length())));
        return event.replace('"', '\'');
    }

    private RawConnection watch(String name) {
        return open("/v1/objects/" + name + "/watch");
    }

    private RawConnection open(String target) {
        RawConnection wire = served.connect().request("GET", target, null);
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
