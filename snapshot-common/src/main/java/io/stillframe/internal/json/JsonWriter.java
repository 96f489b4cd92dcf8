package io.stillframe.internal.json;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;

/** Writes JSON documents with Jackson's streaming API, which loads much faster than databind. */
public final class JsonWriter {
    private static final JsonFactory FACTORY = new JsonFactory();

    /** Writes the fields of an object. */
    public interface FieldWriter {
        void write(JsonGenerator out) throws IOException;
    }

    private JsonWriter() {}

    /** One object as a line of compact UTF-8, with its line break. */
    public static byte[] line(FieldWriter fields) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JsonGenerator out = FACTORY.createGenerator(bytes)) {
            out.writeStartObject();
            fields.write(out);
            out.writeEndObject();
            out.writeRaw('\n');
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return bytes.toByteArray();
    }

    /** Writes a field that holds an array of whole numbers, such as a clock. */
    public static void numbers(JsonGenerator out, String name, List<? extends Number> numbers) throws IOException {
        out.writeArrayFieldStart(name);
        for (Number number : numbers) {
            out.writeNumber(number.longValue());
        }
        out.writeEndArray();
    }
}
