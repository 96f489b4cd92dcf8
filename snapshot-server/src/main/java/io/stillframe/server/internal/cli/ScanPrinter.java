package io.stillframe.server.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import io.stillframe.Segment;
import io.stillframe.Snapshot;
import io.stillframe.Snapshots;
import io.stillframe.internal.json.JsonWriter;
import io.stillframe.internal.json.Printable;
import java.io.IOException;
import java.io.PrintWriter;

/** Prints scans, as a table or as one line of JSON. Values keep their digits, and cannot control the terminal. */
public final class ScanPrinter {
    private static final String EMPTY = "-";

    private ScanPrinter() {}

    public static void print(Snapshot<?> snapshot, boolean json, PrintWriter out) {
        if (json) {
            printJson(out, document -> {
                document.writeStringField("object", snapshot.object());
                JsonWriter.numbers(document, "clock", snapshot.clock());
                writeSegments(snapshot, document);
            });
            return;
        }
        out.println(snapshot.object() + " at clock " + snapshot.clock());
        Table table = new Table("member", "version", "value");
        snapshot.segments().forEach(segment -> table.row(segment.member(), segment.version(), text(segment)));
        table.print(out);
    }

    static void print(Snapshots<?> snapshots, boolean json, PrintWriter out) {
        if (json) {
            printJson(out, document -> {
                JsonWriter.numbers(document, "clock", snapshots.clock());
                document.writeArrayFieldStart("objects");
                for (Snapshot<?> snapshot : snapshots.objects().values()) {
                    document.writeStartObject();
                    document.writeStringField("object", snapshot.object());
                    writeSegments(snapshot, document);
                    document.writeEndObject();
                }
                document.writeEndArray();
            });
            return;
        }
        int count = snapshots.objects().size();
        out.println(count + (count == 1 ? " object" : " objects") + " at clock " + snapshots.clock());
        Table table = new Table("object", "member", "version", "value");
        for (Snapshot<?> snapshot : snapshots.objects().values()) {
            for (Segment<?> segment : snapshot.segments()) {
                table.row(snapshot.object(), segment.member(), segment.version(), text(segment));
            }
        }
        table.print(out);
    }

    static void printJson(PrintWriter out, JsonWriter.FieldWriter fields) {
        out.println(new String(JsonWriter.line(fields), UTF_8).stripTrailing());
    }

    private static void writeSegments(Snapshot<?> snapshot, JsonGenerator document) throws IOException {
        document.writeArrayFieldStart("segments");
        for (Segment<?> segment : snapshot.segments()) {
            document.writeStartObject();
            document.writeNumberField("member", segment.member());
            document.writeNumberField("version", segment.version());
            if (!segment.isEmpty()) {
                document.writeFieldName("value");
                document.writeRawValue(text(segment));
            }
            document.writeEndObject();
        }
        document.writeEndArray();
    }

    /** What needs escaping can only appear inside a string, so the result is the same JSON value. */
    private static String text(Segment<?> segment) {
        if (segment instanceof Segment.Present<?> present) {
            return Printable.line(present.json());
        }
        return segment instanceof Segment.Unreadable<?> unreadable ? Printable.line(unreadable.json()) : EMPTY;
    }
}
