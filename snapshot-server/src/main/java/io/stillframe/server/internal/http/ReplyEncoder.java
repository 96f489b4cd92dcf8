package io.stillframe.server.internal.http;

import io.stillframe.internal.epoch.Written;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.View;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Encodes views as JSON. This is the hot path of scans and writes, so it does not use Jackson: values are JSON already,
 * so a reply is joined from bytes. One epoch answers many requests from one view, so the replies for the last view are cached.
 */
final class ReplyEncoder {
    private static final int KEPT = 64;

    /** The answer to a scan of one object. */
    record TaggedScan(ResponseBody body, String tag) {}

    private final Map<String, TaggedScan> scans = new HashMap<>();
    private final Map<String, ResponseBody> events = new HashMap<>();
    private @Nullable View current;
    private String clock = "";

    TaggedScan scan(String name, View view) {
        return kept(scans, name, view, () -> new TaggedScan(snapshot("", name, view, "\n"), EntityTags.of(name, view)));
    }

    /** A scan as a server-sent event. No name or value holds a line break. */
    ResponseBody event(String name, View view) {
        return kept(events, name, view, () -> snapshot("data: ", name, view, "\n\n"));
    }

    /** The answer to a write, after the fields that say what was written. */
    ResponseBody receipt(String subject, int member, Written written) {
        moveTo(written.view());
        return ResponseBody.of(
                "{" + subject + ",\"member\":" + member + ",\"version\":" + written.version() + "," + clock + "}\n");
    }

    private <T> T kept(Map<String, T> kept, String name, View view, Supplier<T> encode) {
        moveTo(view);
        T reply = kept.get(name);
        if (reply == null) {
            reply = encode.get();
            if (kept.size() < KEPT) {
                kept.put(name, reply);
            }
        }
        return reply;
    }

    private ResponseBody snapshot(String before, String name, View view, String after) {
        ResponseBody.Builder out =
                new ResponseBody.Builder().text(before + "{\"object\":" + quote(name) + "," + clock + ",");
        return segments(out, name, view, true).text("}" + after).build();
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
            clock = clock(view);
        }
    }

    /** A name as a JSON string. It has no control characters, but some readers break lines at the two separators. */
    static String quote(String name) {
        return '"'
                + name.replace("\\", "\\\\")
                        .replace("\"", "\\\"")
                        .replace("\u2028", "\\u2028")
                        .replace("\u2029", "\\u2029")
                + '"';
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
        segments(out.text((first ? "" : ",") + "{\"object\":" + quote(name) + ","), name, view, values)
                .text("}");
    }

    private static ResponseBody.Builder segments(ResponseBody.Builder out, String name, View view, boolean values) {
        for (int member = 0; member < view.size(); member++) {
            Leaf segment = view.state(member).get(name);
            String start = member == 0 ? "\"segments\":[{\"member\":" : "},{\"member\":";
            out.text(start + member + ",\"version\":" + (segment == null ? 0 : segment.version()));
            if (segment != null && values) {
                out.text(",\"value\":").bytes(segment.value());
            }
        }
        return out.text("}]");
    }
}
