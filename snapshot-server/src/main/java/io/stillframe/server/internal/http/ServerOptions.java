package io.stillframe.server.internal.http;

import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.json.Printable;
import io.vertx.core.net.KeyCertOptions;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a member serves HTTP. Making one throws {@link IllegalArgumentException}, with one line for the operator, if it
 * would not be safe; so make it before starting the member.
 *
 * @param host the address to listen on
 * @param port the port, or 0 for any free one
 * @param tls the key and certificate, or null for plain HTTP
 * @param writeToken the bearer token that may read and write; with neither token, none is asked for
 * @param readToken the bearer token that may only read
 * @param allowedHosts the names that clients may use for this member, besides IP addresses, localhost, {@code host} and
 *     the host of its own URL
 * @param insecure whether to serve off loopback without TLS or without a token
 * @param memberUrls where each member serves HTTP, by its number, as far as that is known
 * @param deadline how long the member lets an operation wait, and so how long a connection may be quiet or draining
 * @param allowedOrigins the sites whose pages may use this member, such as {@code https://app.example.org}
 */
public record ServerOptions(
        String host,
        int port,
        @Nullable KeyCertOptions tls,
        @Nullable String writeToken,
        @Nullable String readToken,
        List<String> allowedHosts,
        boolean insecure,
        Map<Integer, String> memberUrls,
        Duration deadline,
        List<String> allowedOrigins) {

    public ServerOptions {
        allowedHosts = List.copyOf(allowedHosts);
        allowedOrigins = allowedOrigins.stream().map(ServerOptions::origin).toList();
        memberUrls = Map.copyOf(memberUrls);
        if (port < 0 || port > 65_535) {
            throw new IllegalArgumentException("a port is from 0 to 65535, not " + port);
        }
        checkToken(writeToken);
        checkToken(readToken);
        if (writeToken != null && writeToken.equals(readToken)) {
            throw new IllegalArgumentException("the read-only token is the same as the read-write one");
        }
        boolean open = writeToken == null && readToken == null;
        if (!resolve(host).isLoopbackAddress() && !insecure && (tls == null || open)) {
            throw new IllegalArgumentException("HTTP on " + Printable.of(host) + " is off loopback, so it needs "
                    + (tls != null ? "a token" : open ? "TLS and a token" : "TLS") + ", or else --insecure");
        }
    }

    /** Options that allow no other site's pages. */
    public ServerOptions(
            String host,
            int port,
            @Nullable KeyCertOptions tls,
            @Nullable String writeToken,
            @Nullable String readToken,
            List<String> allowedHosts,
            boolean insecure,
            Map<Integer, String> memberUrls,
            Duration deadline) {
        this(host, port, tls, writeToken, readToken, allowedHosts, insecure, memberUrls, deadline, List.of());
    }

    /** An origin as browsers spell it. There is no wildcard: it would hand a member without tokens to every site. */
    private static String origin(String given) {
        String origin = given.toLowerCase(Locale.ROOT).replaceFirst("/$", "");
        if (!origin.matches("[a-z][a-z0-9+.-]*://([a-z0-9._-]+|\\[[0-9a-f:.]+])(:[0-9]{1,5})?")) {
            throw new IllegalArgumentException(
                    "an origin is a scheme, a host and perhaps a port, such as https://app.example.org, not "
                            + Printable.of(given));
        }
        return origin.replaceFirst("^(http://.*):80$", "$1").replaceFirst("^(https://.*):443$", "$1");
    }

    /** Plain HTTP on 127.0.0.1, with no token. */
    public static ServerOptions loopback(int port) {
        return new ServerOptions(
                "127.0.0.1", port, null, null, null, List.of(), false, Map.of(), Settings.DEFAULT.deadline());
    }

    /**
     * The address to bind: from the resolver that checked the host, because Vert.x's own might give another address.
     */
    String address() {
        return resolve(host).getHostAddress();
    }

    private static InetAddress resolve(String host) {
        try {
            return InetAddress.getByName(host);
        } catch (UnknownHostException e) {
            throw new IllegalArgumentException("cannot resolve the HTTP host " + Printable.of(host), e);
        }
    }

    private static void checkToken(@Nullable String token) {
        if (token != null && !token.matches("[!-~]{1,1024}")) {
            throw new IllegalArgumentException("a token has 1 to 1024 ASCII characters and no white space");
        }
    }

    /** Leaves the tokens out. */
    @Override
    public String toString() {
        return (tls == null ? "http" : "https") + " on " + host + ":" + port;
    }
}
