package io.stillframe.internal.state;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.wire.MalformedException;
import java.io.IOException;
import java.nio.charset.StandardCharsets;

/** The rule for values: one JSON value in UTF-8, on one line, within the limits. */
public final class JsonValues {
    private static final JsonFactory JSON = new JsonFactory();

    private JsonValues() {}

    /** Throws {@link MalformedException} unless a peer's value is one that a client could have written. */
    public static void checkStored(byte[] value, Limits limits) {
        try (JsonParser parser = JSON.createParser(new String(value, StandardCharsets.UTF_8))) {
            if (value.length > limits.valueBytes()
                    || parser.nextToken() == null
                    || parser.skipChildren().nextToken() != null) {
                throw new MalformedException("a value is not one JSON value");
            }
        } catch (IOException e) {
            throw new MalformedException("a value is not JSON");
        }
    }
}
