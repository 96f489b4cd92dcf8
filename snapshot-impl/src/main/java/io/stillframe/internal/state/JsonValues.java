package io.stillframe.internal.state;

import io.stillframe.StillframeException;
import io.stillframe.internal.json.JsonReader;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.wire.MalformedException;

/** The rule for values: one JSON value in UTF-8, with no white space outside its strings, within the limits. */
public final class JsonValues {
    private JsonValues() {}

    /**
     * Turns a client's text, in UTF-8 or UTF-16, into a value with the same digits, escapes and keys. The result may be
     * the same array. Throws {@link StillframeException} with the cause and the place.
     */
    public static byte[] fromClient(byte[] text, Limits limits) {
        return only(JsonReader.ofAnyEncoding(text), limits);
    }

    /** Throws {@link MalformedException} unless a peer's value is one that a client could have written. */
    public static void checkStored(byte[] value, Limits limits) {
        try {
            if (only(new JsonReader(value), limits).length != value.length) {
                throw new MalformedException("a value is not compact");
            }
        } catch (StillframeException e) {
            throw new MalformedException("a value is not JSON within the limits");
        }
    }

    private static byte[] only(JsonReader in, Limits limits) {
        byte[] value = in.value(limits.valueBytes(), limits.valueDepth());
        in.end();
        return value;
    }
}
