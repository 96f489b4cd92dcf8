package io.stillframe.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.internal.json.Printable;
import io.stillframe.internal.request.Selection;
import java.net.URLDecoder;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What a scan of many asks for. It is parsed here because Vert.x drops parameters after the 1024th silently.
 *
 * @param cursor where a paged scan continues; the selection is then ignored
 * @param limit the most objects in a page
 */
record ScanQuery(Selection selection, @Nullable String cursor, int limit) {
    private static final Set<String> KEYS = Set.of("prefix", "name", "cursor", "limit");

    static ScanQuery parse(@Nullable String query) {
        Map<String, List<String>> given = new HashMap<>();
        for (String pair : (query == null ? "" : query).split("&", -1)) {
            String[] halves = pair.split("=", 2);
            String key = decode(halves[0]);
            if (KEYS.contains(key)) {
                given.computeIfAbsent(key, first -> new ArrayList<>()).add(halves.length < 2 ? "" : decode(halves[1]));
            } else if (!pair.isEmpty()) {
                throw new Problem(400, "the parameters are prefix, name, cursor and limit, not " + Printable.of(key));
            }
        }
        String limit = only(given, "limit");
        if (limit != null && !limit.matches("[1-9][0-9]{0,8}")) {
            throw new Problem(400, "limit is from 1 to 999999999, not " + Printable.of(limit));
        }
        if (given.size() - (limit == null ? 0 : 1) > 1) {
            throw new Problem(400, "give only one of prefix, name and cursor");
        }
        List<String> names = given.get("name");
        String prefix = Objects.requireNonNullElse(only(given, "prefix"), "");
        return new ScanQuery(
                names == null ? new Selection.Prefixed(prefix) : Selection.Named.of(names),
                only(given, "cursor"),
                limit == null ? Integer.MAX_VALUE : Integer.parseInt(limit));
    }

    /** Undoes percent-encoding. No name holds a plus or a space, so a plus stays what was typed. */
    static String decode(String text) {
        try {
            return text.indexOf('%') < 0 ? text : URLDecoder.decode(text.replace("+", "%2B"), UTF_8);
        } catch (IllegalArgumentException e) {
            throw new Problem(400, "a % is not followed by two hex digits in " + Printable.of(text));
        }
    }

    private static @Nullable String only(Map<String, List<String>> given, String key) {
        List<String> values = given.get(key);
        if (values != null && values.size() > 1) {
            throw new Problem(400, key + " is given more than once");
        }
        return values == null ? null : values.get(0);
    }
}
