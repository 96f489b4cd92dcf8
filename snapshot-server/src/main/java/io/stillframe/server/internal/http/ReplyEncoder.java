package io.stillframe.server.internal.http;

import io.stillframe.internal.epoch.Written;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.View;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Encodes views as JSON. This is the hot path of scans and writes, so it does not use Jackson: values are JSON already,
 * so a reply is joined from bytes. One epoch answers many requests from one view, so the replies for the last view are cached.
 */
final class ReplyEncoder {
    private static final int KEPT = 64;

    private static final byte[] OBJECT = ascii("{\"object\":");
    private static final byte[] MEMBER = ascii(",\"member\":");
    private static final byte[] VERSION = ascii(",\"version\":");
    private static final byte[] VALUE = ascii(",\"value\":");
    private static final byte[] FIRST_SEGMENT = ascii(",\"segments\":[{\"member\":");
    private static final byte[] NEXT_SEGMENT = ascii("},{\"member\":");
    private static final byte[] END_OF_SEGMENTS = ascii("}]");
    private static final byte[] END = ascii("}\n");

    /** The answer to a scan of one object. */
    record TaggedScan(ResponseBody body, String tag) {}

    /** Opens a receipt, with the fields that say what was written. */
    interface Subject {
        void write(ResponseBody.Builder out, Written written);
    }

    private final Map<String, TaggedScan> scans = new HashMap<>();
    private final Map<String, ResponseBody> events = new HashMap<>();
    private final ResponseBody.Builder reply = new ResponseBody.Builder();
    private @Nullable View current;
    /** The current view's clock as a field, after a comma. */
    private byte[] clock = {};

    TaggedScan scan(String name, View view) {
        moveTo(view);
        TaggedScan scan = scans.get(name);
        if (scan == null) {
            @Nullable Leaf[] segments = segmentsOf(name, view);
            snapshot(name, segments);
            scan = new TaggedScan(reply.bytes(END).build(), EntityTags.of(segments));
            keep(scans, name, scan);
        }
        return scan;
    }

    /** A scan as a server-sent event. No name or value holds a line break. */
    ResponseBody event(String name, View view) {
        moveTo(view);
        ResponseBody event = events.get(name);
        if (event == null) {
            reply.text("data: ");
            snapshot(name, segmentsOf(name, view));
            event = reply.text("}\n\n").build();
            keep(events, name, event);
        }
        return event;
    }

    /** The answer to a write. */
    ResponseBody receipt(Subject subject, int member, Written written) {
        moveTo(written.view());
        subject.write(reply, written);
        return reply.bytes(MEMBER)
                .number(member)
                .bytes(VERSION)
                .number(written.version())
                .bytes(clock)
                .bytes(END)
                .build();
    }

    private static <T> void keep(Map<String, T> kept, String name, T encoded) {
        if (kept.size() < KEPT) {
            kept.put(name, encoded);
        }
    }

    private void snapshot(String name, @Nullable Leaf[] segments) {
        object(reply, name);
        segments(reply.bytes(clock), segments, true);
    }

    @Nullable
    View lastView() {
        return current;
    }

    /** Releases the last view, which would keep its values alive long after other members replaced them. */
    void forget() {
        current = null;
        scans.clear();
        events.clear();
    }

    private void moveTo(View view) {
        if (!view.equals(current)) {
            forget();
            current = view;
            clock = ascii(",".concat(clock(view)));
        }
    }

    static String clock(View view) {
        StringBuilder out = new StringBuilder("\"clock\":[");
        for (int member = 0; member < view.size(); member++) {
            out.append(member == 0 ? "" : ",").append(view.get(member).timestamp());
        }
        return out.append(']').toString();
    }

    /** One entry of a list of objects. */
    static void entry(ResponseBody.Builder out, boolean first, String name, View view, boolean values) {
        object(first ? out : out.text(","), name);
        segments(out, segmentsOf(name, view), values);
        out.text("}");
    }

    /** Opens a document about one object. */
    static void object(ResponseBody.Builder out, String name) {
        out.bytes(OBJECT).name(name);
    }

    private static @Nullable Leaf[] segmentsOf(String name, View view) {
        @Nullable Leaf[] segments = new Leaf[view.size()];
        for (int member = 0; member < segments.length; member++) {
            segments[member] = view.state(member).get(name);
        }
        return segments;
    }

    private static void segments(ResponseBody.Builder out, @Nullable Leaf[] segments, boolean values) {
        for (int member = 0; member < segments.length; member++) {
            Leaf segment = segments[member];
            out.bytes(member == 0 ? FIRST_SEGMENT : NEXT_SEGMENT)
                    .number(member)
                    .bytes(VERSION)
                    .number(segment == null ? 0 : segment.version());
            if (segment != null && values) {
                out.bytes(VALUE).bytes(segment.value());
            }
        }
        out.bytes(END_OF_SEGMENTS);
    }

    private static byte[] ascii(String text) {
        return text.getBytes(StandardCharsets.US_ASCII);
    }
}
