package io.stillframe.server.internal.cli;

import static java.util.stream.Collectors.joining;

import io.stillframe.Segment;
import io.stillframe.Snapshot;
import io.stillframe.Snapshots;
import java.io.PrintWriter;
import java.util.List;

/** Prints scans, as a table or as one line of JSON. Values keep their digits, and cannot steer the terminal. */
public final class ScanPrinter {
    private static final String EMPTY = "-";

    private ScanPrinter() {}

    public static void print(Snapshot<?> snapshot, boolean json, PrintWriter out) {
        if (json) {
            out.println("{\"object\":\"" + snapshot.object() + "\",\"clock\":" + json(snapshot.clock())
                    + ",\"segments\":" + segments(snapshot) + "}");
            return;
        }
        out.println(snapshot.object() + " at clock " + snapshot.clock());
        Table table = new Table("member", "version", "value");
        snapshot.segments().forEach(segment -> table.row(segment.member(), segment.version(), text(segment)));
        table.print(out);
    }

    static void print(Snapshots<?> snapshots, boolean json, PrintWriter out) {
        if (json) {
            String objects = snapshots.objects().values().stream()
                    .map(each -> "{\"object\":\"" + each.object() + "\",\"segments\":" + segments(each) + "}")
                    .collect(joining(","));
            out.println("{\"clock\":" + json(snapshots.clock()) + ",\"objects\":[" + objects + "]}");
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

    static String json(List<Long> clock) {
        return clock.stream().map(String::valueOf).collect(joining(",", "[", "]"));
    }

    private static String segments(Snapshot<?> snapshot) {
        return snapshot.segments().stream()
                .map(segment -> "{\"member\":" + segment.member() + ",\"version\":" + segment.version()
                        + (segment.isEmpty() ? "" : ",\"value\":" + text(segment)) + "}")
                .collect(joining(",", "[", "]"));
    }

    /** What needs escaping can only stand inside a string, so the result is the same JSON value. */
    private static String text(Segment<?> segment) {
        if (segment instanceof Segment.Present<?> present) {
            return CliText.printable(present.json());
        }
        return segment instanceof Segment.Unreadable<?> unreadable ? CliText.printable(unreadable.json()) : EMPTY;
    }
}
