package io.stillframe.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.util.NetUtil;
import io.stillframe.internal.json.Printable;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpVersion;
import io.vertx.core.net.HostAndPort;
import java.net.URI;
import java.security.MessageDigest;
import java.util.HashSet;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Refuses requests from other sites' web pages and, if the member has tokens, requests without a valid one. */
final class AccessControl {
    private static final CharSequence FETCH_SITE = HttpHeaders.createOptimized("sec-fetch-site");
    private static final String BEARER = "Bearer ";

    private final Set<String> names = new HashSet<>();
    private final Set<String> origins;
    private final byte @Nullable [] writeToken;
    private final byte @Nullable [] readToken;
    private @Nullable String lastGoodHost;

    AccessControl(ServerOptions options, int member) {
        String url = options.memberUrls().get(member);
        Stream.concat(
                        Stream.of("localhost", options.host(), url == null ? null : hostOf(url)),
                        options.allowedHosts().stream())
                .filter(Objects::nonNull)
                .forEach(name -> names.add(name.toLowerCase(Locale.ROOT)));
        origins = Set.copyOf(options.allowedOrigins());
        writeToken = bytes(options.writeToken());
        readToken = bytes(options.readToken());
    }

    /** Throws a {@link Problem} unless the request is for this host, and from no page or from one that is allowed. */
    void checkSource(HttpServerRequest request) {
        String host = request.getHeader(HttpHeaders.HOST);
        // Load balancers probe in HTTP/1.0 with no Host, which no browser does.
        if (host == null ? request.version() != HttpVersion.HTTP_1_0 : !host.equals(lastGoodHost)) {
            checkHost(request.authority());
            lastGoodHost = host;
        }
        String origin = request.getHeader(HttpHeaders.ORIGIN);
        if (!origins.isEmpty()) {
            request.response().putHeader(HttpHeaders.VARY, "Origin");
        }
        if (origin != null && origins.contains(origin)) {
            request.response()
                    .putHeader(HttpHeaders.ACCESS_CONTROL_ALLOW_ORIGIN, origin)
                    .putHeader(HttpHeaders.ACCESS_CONTROL_EXPOSE_HEADERS, "ETag, Link, Retry-After, Date");
        } else {
            checkSite(request, host, origin);
        }
    }

    /** Whether an allowed page is asking what it may send, which a browser does without a token. If so, the headers say what. */
    boolean grantsPreflight(HttpServerRequest request) {
        boolean granted = request.method().equals(HttpMethod.OPTIONS)
                && request.headers().contains(HttpHeaders.ACCESS_CONTROL_REQUEST_METHOD)
                && request.response().headers().contains(HttpHeaders.ACCESS_CONTROL_ALLOW_ORIGIN);
        if (granted) {
            request.response()
                    .putHeader(HttpHeaders.ACCESS_CONTROL_ALLOW_METHODS, "GET, HEAD, PUT, POST, DELETE")
                    .putHeader(
                            HttpHeaders.ACCESS_CONTROL_ALLOW_HEADERS,
                            "Authorization, Cache-Control, Content-Encoding, Content-Type, If-Match, If-None-Match, Last-Event-ID")
                    .putHeader(HttpHeaders.ACCESS_CONTROL_MAX_AGE, "600");
        }
        return granted;
    }

    /** Stops DNS rebinding: such a page counts as the same origin, and only the Host header reveals it. */
    private void checkHost(@Nullable HostAndPort authority) {
        if (authority == null) {
            throw new Problem(400, "the Host header is missing or malformed");
        }
        String name = authority.host().toLowerCase(Locale.ROOT);
        if (!names.contains(name) && !NetUtil.isValidIpV4Address(name) && !NetUtil.isValidIpV6Address(name)) {
            throw new Problem(
                    403,
                    "this member does not accept the Host " + Printable.of(name)
                            + ": use its address, or have its operator allow the name");
        }
    }

    /** Browsers say where a request comes from, and a page cannot stop them. Other clients send neither header. */
    private static void checkSite(HttpServerRequest request, @Nullable String host, @Nullable String origin) {
        if (origin != null
                && !origin.equalsIgnoreCase("http://" + host)
                && !origin.equalsIgnoreCase("https://" + host)) {
            throw new Problem(
                    403,
                    "a page from the Origin " + Printable.of(origin)
                            + " may not use this member, unless its operator gives --allow-origin");
        }
        String site = request.getHeader(FETCH_SITE);
        if (site == null || site.equals("same-origin") || site.equals("none")) {
            return;
        }
        boolean followsLink =
                reads(request) && "/".equals(request.path()) && "document".equals(request.getHeader("sec-fetch-dest"));
        if (!followsLink) {
            throw new Problem(403, "a page from another site may not use this member (Sec-Fetch-Site)");
        }
    }

    /** Throws a {@link Problem} if the request needs a token that it lacks. */
    void checkToken(HttpServerRequest request) {
        if ((writeToken == null && readToken == null) || Routes.needsNoToken(request.path())) {
            return;
        }
        String header = request.getHeader(HttpHeaders.AUTHORIZATION);
        if (header == null || !header.regionMatches(true, 0, BEARER, 0, BEARER.length())) {
            throw new Problem(401, "this member needs a token: send Authorization: Bearer TOKEN");
        }
        // The time that a comparison takes depends only on the length of its first argument.
        byte[] given = header.substring(BEARER.length()).strip().getBytes(UTF_8);
        boolean writer = MessageDigest.isEqual(given, writeToken);
        boolean reader = MessageDigest.isEqual(given, readToken);
        if (!writer && !(reader && reads(request))) {
            throw new Problem(401, reader ? "this token may only read" : "the token is wrong");
        }
    }

    /** {@link URI#getHost} gives nothing for a name with an underscore. */
    private static String hostOf(String url) {
        return URI.create(url).getAuthority().replaceFirst(":[0-9]+$", "");
    }

    private static boolean reads(HttpServerRequest request) {
        return request.method().equals(HttpMethod.GET) || request.method().equals(HttpMethod.HEAD);
    }

    private static byte @Nullable [] bytes(@Nullable String token) {
        return token == null ? null : token.getBytes(UTF_8);
    }
}
