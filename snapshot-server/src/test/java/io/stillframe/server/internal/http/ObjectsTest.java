package io.stillframe.server.internal.http;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Outcome;
import io.stillframe.StillframeException.Reason;
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Limits;
import io.vertx.core.json.JsonObject;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

class ObjectsTest {
    @AutoClose
    final ServerFixture served = new ServerFixture();

    @Test
    void updateScanAndDelete() {
        served.start();
        assertEquals(
                "{\"object\":\"x\",\"member\":0,\"version\":1,\"clock\":[1]}",
                served.put("x", "{ \"a\": 1.50 }\r\n", "Content-Type: application/x-www-form-urlencoded")
                        .ok());
        assertEquals(
                "{\"object\":\"x\",\"clock\":[1],\"segments\":[{\"member\":0,\"version\":1,\"value\":{\"a\":1.50}}]}",
                served.get("/v1/objects/x").ok());

        served.ask("DELETE", "/v1/objects/x", null).ok();

        assertEquals(
                "{\"object\":\"x\",\"clock\":[2],\"segments\":[{\"member\":0,\"version\":0}]}",
                served.get("/v1/objects/x").ok());
    }

    @Test
    void aConditionIsHonouredOrRefusedButNeverIgnored() {
        served.start().put("x", "1", "If-Match: \"0\"").ok();

        served.put("x", "2", "If-Match: \"0\"").refused(412, "has version 1");
        served.ask("DELETE", "/v1/objects/x", null, "If-Match: \"9\"").refused(412, "has version 1");
        for (String odd : List.of(
                "*, \"1\"",
                "W/\"1\"",
                "\"1\", \"x\"",
                "\"1.1-" + "0".repeat(32) + "\"",
                "\"-1\"",
                "\"1",
                "",
                "9".repeat(30))) {
            served.put("x", "2", "If-Match: " + odd).refused(400, "If-Match takes *, or versions");
        }
        served.put("x", "2", "If-None-Match: x").refused(400, "If-None-Match takes");
        served.put("x?ifVersion=0", "2").refused(400, "If-Match");
        served.ask("POST", "/v1/updates", "{}", "If-Match: \"1\"").refused(400, "ifVersion");

        served.put("x", "2", "If-Match: \"1\"").ok();
        served.put("x", "3", "If-Match: 2").ok();
    }

    @Test
    void namesAreTakenAsSentAfterOneRoundOfPercentDecoding() {
        served.start();
        Map.of(".", "%2E", "..", "%2e%2E", "a:b", "a%3Ab", "watch", "%77atch").forEach((name, encoded) -> {
            served.put(name, "\"" + name + "\"").ok();
            JsonObject scan = served.get("/v1/objects/" + encoded).json();
            assertEquals(name, scan.getString("object"));
            assertEquals(name, scan.getJsonArray("segments").getJsonObject(0).getString("value"));
        });
        served.put("", "1").refused(400, "1 to 200 bytes");
        served.put("n".repeat(201), "1").refused(400, "not 201");
        served.put("a%zz", "1").refused(400, "hex digits");
        served.put("a%0Ab", "1").refused(400, "character 2 is '\\n' (U+000A)");
        served.put("%C2%9B", "1").refused(400, "U+009B");
        served.put("%C3%A9".repeat(101), "1").refused(400, "not 202");
        List.of("%C3", "%C0%AF", "%ED%A0%80", "%FF")
                .forEach(bytes -> served.put(bytes, "1").refused(400, "not UTF-8"));
        served.put("a/watch", "1").refused(405, "%2F");
    }

    @Test
    void aBadValueIsRefusedWithItsPlace() {
        served.start();
        served.put("x", "").refused(400, "empty");
        served.put("x", null).refused(400, "empty");
        served.put("x", "1\n2").refused(400, "trailing text after the JSON value at line 2, column 1");
        served.put("x", "[".repeat(201)).refused(400, "deeper than the limit of 200");
        served.put("x", "1".repeat((1 << 20) + 1)).refused(413, "the limit is 1048576");
    }

    @Test
    void theLargestValueFitsEvenInUtf16() {
        String largest = "\"" + "x".repeat((1 << 20) - 2) + "\"";
        byte[] utf16 = largest.getBytes(StandardCharsets.UTF_16);
        try (RawConnection wire = served.start().connect()) {
            wire.request("PUT", "/v1/objects/x", null, "Content-Length: " + utf16.length)
                    .send(utf16)
                    .answer()
                    .ok();
        }
        assertTrue(served.get("/v1/objects/x").ok().endsWith(largest + "}]}"));
    }

    @Test
    void aBatchIsReadStrictly() {
        served.start();
        Map.of(
                        "[]", "expected '{'",
                        "{}", "at least one entry",
                        "{'update':[]}", "here is \"update\"",
                        "{'updates':[{'object':'a','value':1}]}]", "trailing text",
                        "{'updates':[{'object':'a','value':1},{'value':1}]}", "updates[1]: \"object\" is missing",
                        "{'updates':[{'object':'a'}]}", "either \"value\" or",
                        "{'updates':[{'object':'a','value':null,'delete':true}]}", "not both",
                        "{'updates':[{'object':'a','value':1,'ifversion':3}]}", "found the key \"ifversion\"",
                        "{'updates':[{'object':'a','value':1,'value':2}]}", "\"value\" is given twice",
                        "{'updates':[{'object':'a','value':1,'ifVersion':1.0}]}", "a whole number")
                .forEach((batch, cause) -> post(batch).refused(400, cause));

        assertEquals(
                "{\"objects\":[\"a\",\"b\"],\"member\":0,\"version\":1,\"clock\":[1]}",
                post("{'updates':[{'value':null,'delete':false,'object':'\\u0061'},{'object':'b','delete':true,'ifVersion':0}]}")
                        .ok());
        assertEquals(
                "{\"clock\":[1],\"objects\":[{\"object\":\"a\",\"segments\":[{\"member\":0,\"version\":1,\"value\":null}]},"
                        + "{\"object\":\"b\",\"segments\":[{\"member\":0,\"version\":0}]}]}",
                served.get("/v1/objects?name=b&name=a").ok());
    }

    @Test
    void pagesComeFromOneViewWhateverIsWrittenBetweenThem() {
        served.start();
        List<String> names = IntStream.range(1000, 5000).mapToObj(i -> "p-" + i).toList();
        post(names.stream()
                        .map(name -> "{'object':'" + name + "','value':1}")
                        .collect(Collectors.joining(",", "{'updates':[", "]}")))
                .ok();

        List<String> seen = new ArrayList<>();
        int pages = 0;
        for (String next = "/v1/objects?prefix=p-"; next != null; pages++) {
            JsonObject page = new JsonObject(served.get(next).ok());
            assertEquals(List.of(1), page.getJsonArray("clock").getList());
            page.getJsonArray("objects").forEach(object -> seen.add(((JsonObject) object).getString("object")));
            served.ask("DELETE", "/v1/objects/p-4999", null).ok();
            served.put("p-9", "2").ok();
            next = page.getString("next");
        }

        assertEquals(names, seen);
        assertEquals(3, pages);
    }

    @Test
    void aCursorCanBeUsedAgainUntilNewerOnesCrowdItOut() {
        served.start();
        RawConnection.Answer first = served.get("/v1/objects?name=a&name=b&limit=1");
        String next = first.json().getString("next");
        assertEquals("<" + next + ">; rel=\"next\"", first.headers().get("link"));
        assertEquals(served.get(next).ok(), served.get(next).ok());

        served.get("/v1/objects?name=a&name=b&limit=1").ok();
        served.get("/v1/objects?name=a&name=b&limit=1").ok();

        served.get(next).refused(410, "scan again");
    }

    @Test
    void aCursorExpires() {
        Cursors cursors = new Cursors(ServerFixture.bounds(1, 1, Duration.ofMillis(1)), new HeldViews(1, null));
        cursors.keep("id", new Cursors.PagedScan(View.initial(1), new Selection.Prefixed(""), 1, true, null));

        await().untilAsserted(() -> assertThrows(Problem.class, () -> cursors.find("id")));
    }

    @Test
    void aMistypedQueryDoesNotScanEverything() {
        served.start();
        served.get("/v1/objects?prefx=a").refused(400, "not prefx");
        served.get("/v1/objects?prefix=a&name=b").refused(400, "only one of");
        served.get("/v1/objects?prefix=a&prefix=b").refused(400, "more than once");
        served.get("/v1/objects?name=").refused(400, "1 to 200");
        served.get("/v1/objects?limit=0").refused(400, "limit");
        served.get("/v1/objects?cursor=x").refused(400, "not a cursor");
        served.get("/v1/objects?prefix=%").refused(400, "");
    }

    @Test
    void aFullQuotaRefusesWritesButNotDeletes() {
        served.limits = new Limits(100, 10, 200);
        served.start().put("a", "1").ok();

        served.put("b", "1").refused(507, "quota");

        served.ask("DELETE", "/v1/objects/a", null).ok();
        served.put("b", "1").ok();
    }

    @Test
    void withoutAQuorumOperationsFailAtTheDeadline() {
        served.members = 4;
        served.deadline = Duration.ofMillis(300);
        served.start();

        served.put("x", "1").refused(503, "no quorum");
        assertEquals(
                "1",
                served.get("/v1/objects/x").refused(503, "no quorum").headers().get("retry-after"));
        served.get("/readyz").refused(503, "no quorum");
        served.get("/healthz").ok();
        assertEquals(1, served.get("/v1/status").json().getInteger("f"));
    }

    @Test
    void aWriteThatMayYetTakeEffectSaysSo() {
        Problem late = Problem.of(new StillframeException(Reason.UNAVAILABLE, Outcome.UNKNOWN, "too \"late\""));

        assertEquals(
                "{\"type\":\"about:blank\",\"title\":\"Service Unavailable\",\"status\":503,"
                        + "\"detail\":\"too \\\"late\\\"\",\"outcome\":\"unknown\"}\n",
                late.document().whole().toString());
    }

    @Test
    void metricsCountWhatHappenedFromTheFirstRequest() {
        served.start().put("x", "1").ok();
        served.put("x", "{").refused(400, "");
        served.get("/v1/objects/x").ok();

        await().atMost(Duration.ofMinutes(1)).untilAsserted(() -> {
            assertEquals(1, served.metric("stillframe_request_seconds_count{operation=\"update\"}"));
            assertEquals(1, served.metric("stillframe_request_seconds_bucket{operation=\"scan\",le=\"+Inf\"}"));
            assertEquals(1, served.metric("stillframe_failures_total{operation=\"update\",status=\"400\"}"));
            double epochs = served.metric("stillframe_epochs_total{path=\"fast\"}");
            assertTrue(epochs >= 1 && epochs + served.metric("stillframe_offers_total") >= 2);
            assertTrue(served.metric("stillframe_disk_syncs_total") >= 1);
            assertEquals(130, served.metric("stillframe_member_state_bytes{member=\"0\"}"));
        });
    }

    private RawConnection.Answer post(String batch) {
        return served.ask("POST", "/v1/updates", batch.replace('\'', '"'));
    }
}
