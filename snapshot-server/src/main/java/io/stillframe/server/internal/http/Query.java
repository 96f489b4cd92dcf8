package io.stillframe.server.internal.http;

import io.stillframe.internal.json.Printable;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.request.Selection;
import io.vertx.core.http.HttpServerRequest;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The parameters of a request. They are parsed here because Vert.x drops those after the 1024th silently. */
final class Query {
    private static final Query NONE = new Query(Map.of());

    private final Map<String, List<String>> given;

    private Query(Map<String, List<String>> given) {
        this.given = given;
    }

    /** Refuses any other key, as it may have been meant to narrow the request. */
    static Query parse(HttpServerRequest request, List<String> keys) {
        String text = request.query();
        return text == null ? NONE : parse(text, keys, false);
    }

    /** Ignores any other key, as a scan of one object always has. */
    static Query parseLeniently(HttpServerRequest request, List<String> keys) {
        String text = request.query();
        return text == null ? NONE : parse(text, keys, true);
    }

    private static Query parse(String text, List<String> keys, boolean lenient) {
        Query query = new Query(new HashMap<>());
        for (String pair : text.split("&", -1)) {
            // Forms, and so most libraries, send a space as a plus.
            String[] halves = pair.replace('+', ' ').split("=", 2);
            String key = lenient ? halves[0] : decode(halves[0]);
            if (keys.contains(key)) {
                query.given
                        .computeIfAbsent(key, first -> new ArrayList<>())
                        .add(halves.length < 2 ? "" : decode(halves[1]));
            } else if (!pair.isEmpty() && !lenient) {
                throw new Problem(
                        400,
                        "this request takes " + (keys.isEmpty() ? "no parameters" : "only " + String.join(", ", keys))
                                + ", not " + Printable.of(key)
                                + (key.equalsIgnoreCase("ifVersion") ? ": a condition goes in If-Match" : ""));
            }
        }
        return query;
    }

    @Nullable
    String only(String key) {
        List<String> values = given.get(key);
        if (values != null && values.size() > 1) {
            throw new Problem(400, key + " is given more than once");
        }
        return values == null ? null : values.get(0);
    }

    /** The nonce under which a proof is wanted, if one is. */
    @Nullable
    String nonce() {
        String nonce = only("proof");
        return nonce == null ? null : ProofRequest.checkNonce(nonce);
    }

    boolean selects() {
        return given.containsKey("name") || given.containsKey("prefix");
    }

    /** What {@code prefix} or {@code name} selects; with neither, everything. */
    Selection selection() {
        List<String> names = given.get("name");
        String prefix = only("prefix");
        if (names != null && prefix != null) {
            throw new Problem(400, "give only one of prefix and name");
        }
        return names == null ? new Selection.Prefixed(prefix == null ? "" : prefix) : Selection.Named.of(names);
    }

    /** The most objects in a page. */
    int limit() {
        String limit = only("limit");
        if (limit != null && !limit.matches("[1-9][0-9]{0,8}")) {
            throw new Problem(400, "limit is from 1 to 999999999, not " + Printable.of(limit));
        }
        return limit == null ? Integer.MAX_VALUE : Integer.parseInt(limit);
    }

    /** Whether values are wanted. */
    boolean values(boolean usual) {
        String values = only("values");
        if (values != null && !values.matches("(?i)true|false")) {
            throw new Problem(400, "values is true or false, not " + Printable.of(values));
        }
        return values == null ? usual : Boolean.parseBoolean(values);
    }

    /** Undoes percent-encoding. Each character of a request line stands for one byte, and the bytes must be UTF-8. */
    static String decode(String text) {
        if (plain(text)) {
            return text;
        }
        try {
            byte[] bytes = unescape(text);
            return StandardCharsets.UTF_8
                    .newDecoder()
                    .decode(ByteBuffer.wrap(bytes))
                    .toString();
        } catch (CharacterCodingException e) {
            throw new Problem(400, Printable.of(text) + " is not UTF-8");
        }
    }

    private static boolean plain(String text) {
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) == '%' || text.charAt(i) >= 0x80) {
                return false;
            }
        }
        return true;
    }

    private static byte[] unescape(String text) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream(text.length());
        for (int i = 0; i < text.length(); i++) {
            if (text.charAt(i) != '%') {
                bytes.write(text.charAt(i));
            } else if (i + 2 < text.length()
                    && HexFormat.isHexDigit(text.charAt(i + 1))
                    && HexFormat.isHexDigit(text.charAt(i + 2))) {
                bytes.write(HexFormat.fromHexDigits(text, i + 1, i + 3));
                i += 2;
            } else {
                throw new Problem(400, "a % is not followed by two hex digits in " + Printable.of(text));
            }
        }
        return bytes.toByteArray();
    }
}
