package io.stillframe.server.internal.http;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.epoch.Status;
import io.stillframe.internal.epoch.Status.EpochSummary;
import io.stillframe.internal.shares.HoldReason;
import io.stillframe.internal.state.Equivocation;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Stamp;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.json.JsonObject;
import io.vertx.json.schema.SchemaRepository;
import io.vertx.openapi.contract.OpenAPIVersion;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.junit.jupiter.api.AutoClose;
import org.junit.jupiter.api.Test;

/** The other tests check each answer that they get against the description; this one checks that it is complete. */
class OpenApiTest {
    @AutoClose
    final ServerFixture served = new ServerFixture().start();

    @Test
    void theDescriptionIsValidOpenApi() {
        Vertx vertx = Vertx.vertx();
        try {
            SchemaRepository standard =
                    OpenAPIVersion.V3_1.getRepository(vertx, "app://").await();
            Predicate<JsonObject> valid = json -> OpenAPIVersion.V3_1
                    .validateContract(vertx, standard, json)
                    .await()
                    .getValid();

            assertTrue(valid.test(served.get("/openapi.json").json()));
            assertFalse(valid.test(served.get("/openapi.json").json().put("info", 1)));
        } finally {
            vertx.close().await();
        }
    }

    @Test
    void everyRouteIsDescribed() {
        Set<String> routes = new TreeSet<>(Set.of("/v1/objects/{name}", "/v1/objects/{name}/watch"));
        served.server.routes().routedPaths().forEach(path -> routes.add(path.replaceAll(":(\\w+)", "{$1}")));

        assertEquals(routes, new TreeSet<>(paths().fieldNames()));
    }

    @Test
    void everyDescribedOperationWorksWithItsExampleAndNoOtherMethodDoes() {
        for (String template : paths().fieldNames()) {
            String path = template.replace("{name}", "stock").replace("{file}", "index.html");
            JsonObject described = paths().getJsonObject(template);
            for (String method : List.of("GET", "PUT", "POST", "DELETE", "PATCH", "OPTIONS")) {
                JsonObject operation = described.getJsonObject(method.toLowerCase(Locale.ROOT));
                if (operation != null) {
                    served.ask(
                                    method,
                                    path
                                            + (method.equals("DELETE") && path.equals("/v1/objects")
                                                    ? "?prefix=shelf/"
                                                    : ""),
                                    example(operation))
                            .ok();
                } else {
                    String allowed = served.ask(method, path, null)
                            .refused(405, method)
                            .headers()
                            .get("allow");
                    for (String other : allowed.replace(", HEAD", "").split(", ", -1)) {
                        assertTrue(described.containsKey(other.toLowerCase(Locale.ROOT)), path + " allows " + allowed);
                    }
                }
            }
        }
    }

    @Test
    void proofOfALieFitsTheDescription() {
        Status real = served.node.status().join();
        Stamp first = new Stamp(0, 7, new Hash(1, 2, 3, 4), new byte[64]);
        Stamp second = new Stamp(0, 7, new Hash(4, 3, 2, 1), new byte[64]);
        EpochSummary epoch =
                new EpochSummary(1, Status.Path.FULL, 9, Duration.ofNanos(1_250_000), true, List.of(0), List.of(7L));
        Status eventful = new Status(
                0,
                1,
                2,
                real.delta(),
                real.clock(),
                0,
                false,
                "no \"space\"\n",
                real.peers(),
                List.of(new Equivocation(first, second)),
                List.of(epoch),
                real.totals());

        Buffer document = StatusDocument.of(eventful, served.node.cluster(), Map.of(0, "http://a:1"))
                .whole();

        JsonObject status = new JsonObject(document);
        OpenApiDocument.checkSchema("Status", status);
        assertEquals(
                second.hash().toString(),
                status.getJsonArray("equivocations")
                        .getJsonObject(0)
                        .getJsonObject("second")
                        .getString("hash"));
        assertEquals(1.25, status.getJsonArray("recent").getJsonObject(0).getDouble("tookMillis"));
        assertEquals(
                "http://a:1", status.getJsonArray("members").getJsonObject(0).getString("url"));
    }

    @Test
    void everyReasonForHoldingAMemberBackIsDescribed() {
        Status real = served.node.status().join();
        Status.Peer peer =
                new Status.Peer(0, Status.Health.UP, null, 0, 0, null, List.of(HoldReason.values()), 0, null, null);
        Status held = new Status(
                0,
                1,
                2,
                real.delta(),
                real.clock(),
                0,
                false,
                null,
                List.of(peer),
                List.of(),
                List.of(),
                real.totals());

        JsonObject status = new JsonObject(
                StatusDocument.of(held, served.node.cluster(), Map.of()).whole());

        OpenApiDocument.checkSchema("Status", status);
        assertEquals(
                HoldReason.values().length,
                status.getJsonArray("members")
                        .getJsonObject(0)
                        .getJsonArray("heldBack")
                        .size());
    }

    @Test
    void theCheckFailsOnAnAnswerThatStrays() {
        JsonObject scan = served.get("/v1/objects/x").json();

        assertThrows(
                AssertionError.class,
                () -> OpenApiDocument.checkSchema("Snapshot", scan.copy().put("extra", 1)));
        assertThrows(
                AssertionError.class,
                () -> OpenApiDocument.checkSchema("Snapshot", scan.copy().put("clock", "1")));
        assertThrows(
                AssertionError.class,
                () -> OpenApiDocument.check("GET", "/healthz", new RawConnection.Answer(507, Map.of(), "")));
    }

    private static JsonObject paths() {
        return new JsonObject(OpenApiDocument.TEXT).getJsonObject("paths");
    }

    private static String example(JsonObject operation) {
        JsonObject body = operation.getJsonObject("requestBody");
        return body == null
                ? null
                : body.getJsonObject("content")
                        .getJsonObject("application/json")
                        .getJsonObject("example")
                        .encode();
    }
}
