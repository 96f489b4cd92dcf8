package io.stillframe.client.internal;

import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Outcome;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.request.Selection;
import java.net.URI;
import java.net.URISyntaxException;
import java.net.UnknownHostException;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpRequest.BodyPublishers;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;

/**
 * One member's HTTP API, with JSON as bytes. A future fails with a bare {@link StillframeException} that is safe to
 * print. The JDK's client repeats only a GET by itself, and follows no redirect, so a write is sent at most once.
 */
public final class RawClient {
    public static final Duration DEFAULT_TIMEOUT = Duration.ofSeconds(15);

    private final URI url;
    private final @Nullable String token;
    private final Duration timeout;
    private final @Nullable SSLContext tls;
    private final boolean plainGets;
    private final RequestLimiter limiter = new RequestLimiter();
    private @Nullable HttpClient http;

    /** Takes a URL from {@link #url}. Throws {@link IllegalArgumentException} for a bad token or timeout. */
    public RawClient(URI url, @Nullable String token, @Nullable SSLContext tls, Duration timeout) {
        this(url, token, tls, timeout, false);
    }

    private RawClient(URI url, @Nullable String token, @Nullable SSLContext tls, Duration timeout, boolean plainGets) {
        if (timeout.compareTo(Duration.ofMillis(1)) < 0 || timeout.compareTo(Duration.ofDays(1)) > 0) {
            throw new IllegalArgumentException("a timeout is from 1 ms to a day");
        }
        if (token != null && !token.strip().matches("[!-~]+")) {
            throw new IllegalArgumentException("a token is ASCII with no white space inside");
        }
        this.url = url;
        this.token = token == null ? null : token.strip();
        this.timeout = timeout;
        this.tls = tls;
        this.plainGets = plainGets;
    }

    /** The same client for a process that makes only a few requests, and so cares most for how soon the first ends. */
    public RawClient shortLived() {
        return new RawClient(url, token, tls, timeout, isPlain());
    }

    private boolean isPlain() {
        return "http".equalsIgnoreCase(url.getScheme());
    }

    private synchronized HttpClient http() {
        if (http == null) {
            // The connect timeout is shorter, because only then is it certain that nothing was sent.
            HttpClient.Builder builder =
                    HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).connectTimeout(timeout.dividedBy(2));
            SSLContext context = isPlain() ? NoTls.context() : tls;
            http = (context == null ? builder : builder.sslContext(context)).build();
        }
        return http;
    }

    /** Checks a member's URL, which may have a path if a proxy is in front. Throws {@link IllegalArgumentException}. */
    public static URI url(String text) {
        String rule = "a member's URL is like http://127.0.0.1:7400, with no user, query or fragment";
        try {
            URI url = new URI(text.strip().replaceFirst("/+$", ""));
            boolean web = "http".equalsIgnoreCase(url.getScheme()) || "https".equalsIgnoreCase(url.getScheme());
            boolean plain = url.getUserInfo() == null && url.getQuery() == null && url.getFragment() == null;
            UnderscoreHost odd = UnderscoreHost.of(url);
            if (!web
                    || !plain
                    || (url.getHost() == null && odd == null)
                    || (odd == null ? url.getPort() : odd.port()) > 65_535) {
                throw new IllegalArgumentException(rule);
            }
            return url;
        } catch (URISyntaxException e) {
            throw new IllegalArgumentException(rule, e);
        }
    }

    URI url() {
        return url;
    }

    Duration timeout() {
        return timeout;
    }

    /** The path of an object. Throws {@link StillframeException} for a bad name. */
    public static String path(String object) {
        return "/v1/objects/" + Names.encode(Names.check(object));
    }

    /** The query that selects these objects, without its {@code ?}. */
    public static String query(Selection selection) {
        return selection instanceof Selection.Named named
                ? named.names().stream()
                        .map(name -> "name=" + Names.encode(name))
                        .collect(Collectors.joining("&"))
                : "prefix=" + Names.encode(((Selection.Prefixed) selection).prefix());
    }

    /** The body of a 200 answer to a GET of a path, such as {@code /v1/status}. */
    public CompletableFuture<byte[]> get(String path) {
        if (!plainGets) {
            return send("GET", path, null);
        }
        CompletableFuture<byte[]> result = new CompletableFuture<>();
        try {
            var unused = PlainGet.send(target(path), token, timeout).whenComplete((answer, failure) -> {
                if (failure != null) {
                    result.completeExceptionally(RequestFailures.ofConnection(url, failure, Outcome.NOT_APPLIED));
                } else {
                    complete(result, answer.status(), answer.body(), Outcome.NOT_APPLIED);
                }
            });
        } catch (StillframeException unknownHost) {
            result.completeExceptionally(unknownHost);
        }
        return result;
    }

    /** The body of a 200 answer to any request; {@code headers} are names and values in turn. */
    public CompletableFuture<byte[]> send(String method, String path, byte @Nullable [] body, String... headers) {
        HttpRequest.Builder request;
        try {
            request = request(path);
        } catch (StillframeException unknownHost) {
            return CompletableFuture.failedFuture(unknownHost);
        }
        request.method(method, body == null ? BodyPublishers.noBody() : BodyPublishers.ofByteArray(body));
        if (body != null) {
            request.header("Content-Type", "application/json");
        }
        if (headers.length > 0) {
            request.headers(headers);
        }
        return limiter.submit(timeout, () -> exchange(request.build()));
    }

    /**
     * Gives the data of each event at a path to a watcher, and the cause of each stale time to another, until the returned
     * future completes. Neither may block for long. Complete the future to end the watch. It fails if the first connection
     * does, or if the member refuses permanently.
     */
    public CompletableFuture<Void> watch(String path, Consumer<byte[]> watcher, Consumer<String> stale) {
        return new EventStream(http(), () -> request(path).timeout(timeout).build(), url, watcher, stale).start();
    }

    private URI target(String path) {
        try {
            return URI.create(UnderscoreHost.reachable(url) + path);
        } catch (UnknownHostException e) {
            throw new StillframeException(
                    StillframeException.Reason.UNAVAILABLE, "cannot reach " + url + ": its host name does not resolve");
        }
    }

    private HttpRequest.Builder request(String path) {
        HttpRequest.Builder request = HttpRequest.newBuilder(target(path));
        return token == null ? request : request.header("Authorization", "Bearer " + token);
    }

    private CompletableFuture<byte[]> exchange(HttpRequest request) {
        Outcome ifSent = request.method().equals("GET") ? Outcome.NOT_APPLIED : Outcome.UNKNOWN;
        CompletableFuture<byte[]> result = new CompletableFuture<>();
        CompletableFuture<HttpResponse<byte[]>> sent =
                http().sendAsync(request, head -> new BoundedBody(BoundedBody.MAX_BYTES));
        // A request's own timeout would not cover the body of the answer.
        var unused = sent.copy()
                .orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS)
                .whenComplete((answer, failure) -> {
                    if (failure != null) {
                        sent.cancel(true);
                        result.completeExceptionally(RequestFailures.ofConnection(url, failure, ifSent));
                    } else {
                        complete(result, answer.statusCode(), answer.body(), ifSent);
                    }
                });
        return result;
    }

    private static void complete(CompletableFuture<byte[]> result, int status, byte[] body, Outcome ifSent) {
        if (status == 200) {
            result.complete(body);
        } else {
            result.completeExceptionally(RequestFailures.ofAnswer(status, body, ifSent));
        }
    }
}
