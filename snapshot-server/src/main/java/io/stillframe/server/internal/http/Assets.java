package io.stillframe.server.internal.http;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** The files that are served from the jar: the web page and the API's description. */
final class Assets {
    /** A file of the page: one plain name, so no path can leave that directory. */
    static final Pattern PAGE_FILE = Pattern.compile("/page/[A-Za-z0-9_-]{1,64}\\.(html|css|js|svg|png)");

    /** The page runs only its own scripts and styles, talks only to its own member, and cannot be framed. */
    private static final String POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; "
            + "img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    private final Map<String, ResponseBody> loaded = new HashMap<>();

    /** Sends the resource at this path below {@code io/stillframe/server}. */
    void send(Exchange exchange, String path) {
        ResponseBody body = loaded.computeIfAbsent(path, Assets::load);
        exchange.request()
                .response()
                .putHeader("content-security-policy", POLICY)
                .putHeader("referrer-policy", "no-referrer")
                .putHeader("cross-origin-opener-policy", "same-origin");
        exchange.send(type(path), body);
    }

    private static ResponseBody load(String path) {
        try (InputStream in = Assets.class.getResourceAsStream("/io/stillframe/server" + path)) {
            if (in == null) {
                throw new Problem(404, "the page has no file " + path);
            }
            return ResponseBody.of(in.readAllBytes());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private static CharSequence type(String path) {
        return switch (path.substring(path.lastIndexOf('.') + 1)) {
            case "html" -> "text/html; charset=utf-8";
            case "css" -> "text/css; charset=utf-8";
            case "js" -> "text/javascript; charset=utf-8";
            case "svg" -> "image/svg+xml";
            case "png" -> "image/png";
            default -> Exchange.JSON;
        };
    }
}
