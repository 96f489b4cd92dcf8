package io.stillframe.server.internal.cli;

import io.stillframe.StillframeException;
import io.stillframe.internal.json.JsonReader;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** Picks fields out of a member's answers. Each method throws {@link StillframeException} if they are not there. */
final class JsonFields {
    private static final int MAX_DEPTH = 1000;

    private JsonFields() {}

    static <T> T find(byte[] object, Function<JsonReader, T> read, String key) {
        return read.apply(new JsonReader(required(of(object), key)));
    }

    /** The text of each field's value. */
    static Map<String, byte[]> of(byte[] object) {
        JsonReader in = new JsonReader(object);
        Map<String, byte[]> fields = new HashMap<>();
        in.object(key -> fields.put(key, raw(in)));
        return fields;
    }

    /** The text of each element. */
    static List<byte[]> elements(byte[] array) {
        JsonReader in = new JsonReader(array);
        List<byte[]> elements = new ArrayList<>();
        in.array(() -> elements.add(raw(in)));
        return elements;
    }

    static byte[] required(Map<String, byte[]> fields, String key) {
        byte[] value = fields.get(key);
        if (value == null) {
            throw new StillframeException(
                    StillframeException.Reason.UNAVAILABLE,
                    "the answer is not from a Stillframe member: it has no \"" + key + "\"");
        }
        return value;
    }

    private static byte[] raw(JsonReader in) {
        return in.value(Integer.MAX_VALUE, MAX_DEPTH);
    }
}
