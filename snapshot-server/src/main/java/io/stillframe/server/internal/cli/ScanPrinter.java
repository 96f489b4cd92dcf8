package io.stillframe.server.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonGenerator;
import io.stillframe.Listing;
import io.stillframe.Segment;
import io.stillframe.Snapshot;
import io.stillframe.Snapshots;
import io.stillframe.internal.json.JsonReader;
import io.stillframe.internal.json.JsonWriter;
import io.stillframe.internal.json.Printable;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Prints scans, as a table or as one line of JSON. Values keep their digits, and cannot control the terminal. */
public final class ScanPrinter {
    private static final String EMPTY = "-";
    private static final Pattern BETWEEN_BREAKS = Pattern.compile("[^\\t\\r\\n]+|\\r(?!\\n)");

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
        out.println(Printable.line(snapshot.object()) + " at clock " + snapshot.clock());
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

    static void print(Listing listing, boolean json, PrintWriter out) {
        if (!json) {
            listing.versions().keySet().forEach(name -> out.println(Printable.line(name)));
            return;
        }
        printJson(out, document -> {
            JsonWriter.numbers(document, "clock", listing.clock());
            document.writeArrayFieldStart("objects");
            for (Map.Entry<String, List<Long>> object : listing.versions().entrySet()) {
                document.writeStartObject();
                document.writeStringField("object", object.getKey());
                document.writeArrayFieldStart("segments");
                for (int member = 0; member < object.getValue().size(); member++) {
                    document.writeStartObject();
                    document.writeNumberField("member", member);
                    document.writeNumberField("version", object.getValue().get(member));
                    document.writeEndObject();
                }
                document.writeEndArray();
                document.writeEndObject();
            }
            document.writeEndArray();
        });
    }

    /** A string is printed as its text, with its line breaks and tabs, unless JSON is asked for. */
    static void printValue(Segment<?> segment, boolean json, PrintWriter out) {
        if (!json
                && segment instanceof Segment.Present<?> present
                && present.json().startsWith("\"")) {
            String string = new JsonReader(present.json().getBytes(UTF_8)).string(Integer.MAX_VALUE);
            out.println(BETWEEN_BREAKS
                    .matcher(string)
                    .replaceAll(part -> Matcher.quoteReplacement(Printable.line(part.group()))));
        } else {
            out.println(text(segment));
        }
    }

    static void printJson(PrintWriter out, JsonWriter.FieldWriter fields) {
        out.println(Printable.line(new String(JsonWriter.line(fields), UTF_8).stripTrailing()));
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
