package io.stillframe.server.internal.http;

import io.stillframe.internal.epoch.Written;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.View;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Encodes views as JSON. This is the hot path of scans and writes, so it does not use Jackson. Names need no escaping
 * and values are JSON already, so a reply is joined from bytes. One epoch answers many requests from one view, so the
 * replies for the last view are cached.
 */
final class ReplyEncoder {
    private static final int KEPT = 64;

    private final Map<String, ResponseBody> scans = new HashMap<>();
    private final Map<String, ResponseBody> events = new HashMap<>();
    private @Nullable View current;
    private String clock = "";

    ResponseBody scan(String name, View view) {
        return kept(scans, name, view, "", "\n");
    }

    /** A scan as a server-sent event. No value holds a line break. */
    ResponseBody event(String name, View view) {
        return kept(events, name, view, "data: ", "\n\n");
    }

    /** The answer to a write, after the field that says what was written. */
    ResponseBody receipt(String subject, int member, Written written) {
        moveTo(written.view());
        return ResponseBody.of(
                "{" + subject + ",\"member\":" + member + ",\"version\":" + written.version() + "," + clock + "}\n");
    }

    private ResponseBody kept(Map<String, ResponseBody> kept, String name, View view, String before, String after) {
        moveTo(view);
        ResponseBody body = kept.get(name);
        if (body == null) {
            ResponseBody.Builder out =
                    new ResponseBody.Builder().text(before + "{\"object\":\"" + name + "\"," + clock + ",");
            body = segments(out, name, view).text("}" + after).build();
            if (kept.size() < KEPT) {
                kept.put(name, body);
            }
        }
        return body;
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

    static String clock(View view) {
        StringBuilder out = new StringBuilder("\"clock\":[");
        for (int member = 0; member < view.size(); member++) {
            out.append(member == 0 ? "" : ",").append(view.get(member).timestamp());
        }
        return out.append(']').toString();
    }

    static ResponseBody.Builder segments(ResponseBody.Builder out, String name, View view) {
        for (int member = 0; member < view.size(); member++) {
            Leaf segment = view.state(member).get(name);
            String start = member == 0 ? "\"segments\":[{\"member\":" : "},{\"member\":";
            if (segment == null) {
                out.text(start + member + ",\"version\":0");
            } else {
                out.text(start + member + ",\"version\":" + segment.version() + ",\"value\":")
                        .bytes(segment.value());
            }
        }
        return out.text("}]");
    }
}
