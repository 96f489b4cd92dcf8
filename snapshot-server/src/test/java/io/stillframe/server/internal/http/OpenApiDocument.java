package io.stillframe.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.vertx.core.json.JsonObject;
import io.vertx.json.schema.Draft;
import io.vertx.json.schema.JsonSchema;
import io.vertx.json.schema.JsonSchemaOptions;
import io.vertx.json.schema.OutputFormat;
import io.vertx.json.schema.OutputUnit;
import io.vertx.json.schema.Validator;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Comparator;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Checks answers against {@code openapi.json}, more strictly than a client would: a field that it omits is an error
 * too.
 */
final class OpenApiDocument {
    static final String TEXT = load();

    private static final JsonObject STRICT = new JsonObject(TEXT.replace("#/components/schemas/", "#/$defs/")
            .replace("\"properties\":", "\"additionalProperties\": false, \"properties\":"));
    private static final Set<Integer> ANYWHERE = Set.of(405, 414, 431);
    private static final Map<String, Validator> VALIDATORS = new ConcurrentHashMap<>();

    private OpenApiDocument() {}

    static void check(String method, String target, RawConnection.Answer answer) {
        JsonObject operation = operation(method, target.replaceFirst("\\?.*", ""));
        if (operation == null) {
            assertTrue(method.equals("HEAD") || answer.status() >= 400, method + " " + target + " is not described");
            return;
        }
        String status = ANYWHERE.contains(answer.status()) ? "default" : Integer.toString(answer.status());
        JsonObject response = operation.getJsonObject("responses").getJsonObject(status);
        assertNotNull(response, method + " " + target + " is not described as answering " + answer);
        if (response.containsKey("$ref")) {
            response = components("responses")
                    .getJsonObject(response.getString("$ref").replaceFirst(".*/", ""));
        }
        if (answer.status() == 304) {
            return;
        }
        JsonObject content = response.getJsonObject("content");
        String type = answer.headers().get("content-type").replaceFirst(";.*", "");
        assertTrue(content.containsKey(type) || content.containsKey("*/*"), type + " is not among " + content);
        if (type.endsWith("json")) {
            checkSchema(content.getJsonObject(type).getJsonObject("schema"), answer.json());
        }
    }

    static void checkSchema(String name, JsonObject json) {
        checkSchema(JsonObject.of("$ref", "#/$defs/" + name), json);
    }

    private static void checkSchema(JsonObject schema, JsonObject json) {
        OutputUnit result = VALIDATORS
                .computeIfAbsent(
                        schema.encode(),
                        key -> Validator.create(
                                JsonSchema.of(schema.copy()
                                        .put("$defs", components("schemas").copy())),
                                new JsonSchemaOptions()
                                        .setDraft(Draft.DRAFT202012)
                                        .setBaseUri("app://")
                                        .setOutputFormat(OutputFormat.Basic)))
                .validate(json);
        assertTrue(result.getValid(), result::toString);
    }

    private static JsonObject operation(String method, String path) {
        JsonObject paths = STRICT.getJsonObject("paths");
        return paths.fieldNames().stream()
                .filter(template ->
                        path.matches(template.replace("{name}", ".*").replace("{file}", "[^/]*")))
                .max(Comparator.comparingInt(String::length))
                .map(template -> paths.getJsonObject(template).getJsonObject(method.toLowerCase(Locale.ROOT)))
                .orElse(null);
    }

    private static JsonObject components(String kind) {
        return STRICT.getJsonObject("components").getJsonObject(kind);
    }

    private static String load() {
        try (InputStream in = OpenApiDocument.class.getResourceAsStream("/io/stillframe/server/openapi.json")) {
            return new String(in.readAllBytes(), UTF_8);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}
