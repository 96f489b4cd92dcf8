package io.stillframe.server.internal.http;

import io.stillframe.internal.json.Printable;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.Locale;
import java.util.Objects;
import java.util.zip.GZIPInputStream;

/** Unpacks the bodies of requests. */
final class Gzip extends GZIPInputStream {
    /** The JDK recurses for each empty member of a file, so a body of nothing else would overflow the stack. */
    private static final int MAX_DEPTH = 32;

    private int depth;

    private Gzip(byte[] packed) throws IOException {
        super(new ByteArrayInputStream(packed), 8 << 10);
    }

    /** Whether the body is packed. Throws a {@link Problem} for an encoding that is not understood. */
    static boolean isUsedBy(HttpServerRequest request) {
        if (!request.headers().contains(HttpHeaders.CONTENT_ENCODING)) {
            return false;
        }
        String given = String.join(", ", request.headers().getAll(HttpHeaders.CONTENT_ENCODING));
        return switch (given.toLowerCase(Locale.ROOT)) {
            case "gzip", "x-gzip" -> true;
            // Some clients name their character set here.
            case "", "identity", "utf-8", "utf8" -> false;
            default -> throw new Problem(415, "Content-Encoding may be gzip, not " + Printable.of(given));
        };
    }

    static byte[] unpack(byte[] packed, int limit) {
        try (Gzip in = new Gzip(packed)) {
            byte[] body = in.readNBytes(limit + 1);
            if (body.length > limit) {
                throw new Problem(413, "the body is too large: the limit is " + limit + " bytes once unpacked");
            }
            return body;
        } catch (IOException e) {
            throw new Problem(
                    400,
                    "the body is not valid gzip: "
                            + Printable.of(Objects.requireNonNullElse(e.getMessage(), "it ends too soon")));
        }
    }

    @Override
    public int read(byte[] into, int offset, int length) throws IOException {
        try {
            if (++depth > MAX_DEPTH) {
                throw new IOException("too many of its parts are empty");
            }
            return super.read(into, offset, length);
        } finally {
            depth--;
        }
    }
}
