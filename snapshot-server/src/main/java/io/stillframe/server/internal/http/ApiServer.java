package io.stillframe.server.internal.http;

import io.netty.handler.codec.http.TooLongHttpHeaderException;
import io.netty.handler.codec.http.TooLongHttpLineException;
import io.stillframe.internal.json.Printable;
import io.stillframe.internal.node.Node;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServer;
import io.vertx.core.http.HttpServerOptions;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.net.KeyCertOptions;
import io.vertx.core.net.ServerSSLOptions;
import java.io.IOException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** One member's HTTP server. To stop a member gracefully, close this first and then the node. */
public final class ApiServer {
    private static final DateTimeFormatter DATE = DateTimeFormatter.ofPattern(
                    "EEE, dd MMM yyyy HH:mm:ss 'GMT'", Locale.US)
            .withZone(ZoneOffset.UTC);

    private final Context context;
    private final ServerOptions options;
    private final HttpLimits limits;
    private final AccessControl accessControl;
    private final Routes routes;
    private final HttpServer server;
    private final Connections connections;
    private final List<Long> timers = new ArrayList<>();
    private long dateSecond;
    private CharSequence date = "";

    private ApiServer(Context context, Node node, ServerOptions options, HttpLimits limits) {
        this.context = context;
        this.options = options;
        this.limits = limits;
        this.accessControl = new AccessControl(options, node.member());
        this.connections = new Connections(
                limits, new LoopShare(((ContextInternal) context).nettyEventLoop()), options.deadline());
        this.routes = new Routes(context, node, options, limits, connections);
        this.server = context.owner().createHttpServer(httpOptions(options, limits));
    }

    /**
     * Starts serving. Any thread may call it. It fails with an {@link IOException} whose message is one line that names
     * the cause, such as a port in use.
     *
     * @param context the event loop that the node runs on, so that no request changes threads
     */
    public static CompletableFuture<ApiServer> start(Context context, Node node, ServerOptions options) {
        HttpLimits limits = HttpLimits.ofThisProcess(node.cluster().n());
        if (limits.connections() < HttpLimits.DEFAULT.connections() / 2) {
            System.getLogger(ApiServer.class.getName())
                    .log(
                            System.Logger.Level.WARNING,
                            "only " + limits.connections()
                                    + " clients can connect at once: for more, raise ulimit -n or the heap");
        }
        return start(context, node, options, limits);
    }

    static CompletableFuture<ApiServer> start(Context context, Node node, ServerOptions options, HttpLimits limits) {
        // Made here, as loading its classes on the loop would make the member late for its rounds.
        ApiServer server = new ApiServer(context, node, options, limits);
        String address = options.address();
        return on(
                context,
                () -> server.listen(address)
                        .recover(cause -> Future.failedFuture(new IOException(
                                "cannot serve " + options + ": " + Printable.of(cause.getMessage()), cause))));
    }

    /** The port that it listens on. */
    public int port() {
        return server.actualPort();
    }

    /** Stops listening, ends the watches, and closes each connection once its request is answered. */
    public CompletableFuture<Void> close() {
        return on(context, () -> {
            timers.forEach(context.owner()::cancelTimer);
            return server.shutdown(options.deadline().plusSeconds(1));
        });
    }

    /** Serves new connections with another key and certificate. Those that are open go on. Any thread may call it. */
    public CompletableFuture<Void> updateTls(KeyCertOptions tls) {
        return on(
                context,
                () -> server.updateSSLOptions(new ServerSSLOptions().setKeyCertOptions(tls), true)
                        .mapEmpty());
    }

    Routes routes() {
        return routes;
    }

    private static HttpServerOptions httpOptions(ServerOptions options, HttpLimits limits) {
        // HTTP/1.1 only: with one request at a time, the bound on connections bounds everything else.
        return new HttpServerOptions()
                .setSsl(options.tls() != null)
                .setKeyCertOptions(options.tls())
                .setHttp2ClearTextEnabled(false)
                // Every answer is written on the loop, so Vert.x needs no queue between threads.
                .setStrictThreadMode(true)
                .setPerFrameWebSocketCompressionSupported(false)
                .setPerMessageWebSocketCompressionSupported(false)
                .setMaxInitialLineLength(HttpLimits.REQUEST_LINE_BYTES)
                .setMaxHeaderSize(HttpLimits.HEADER_BYTES)
                .setMaxChunkSize(HttpLimits.PIECE_BYTES)
                .setAcceptBacklog(HttpLimits.DEFAULT.connections())
                .setIdleTimeoutUnit(TimeUnit.MILLISECONDS)
                .setIdleTimeout((int) limits.idle().plus(options.deadline()).toMillis());
    }

    private Future<ApiServer> listen(String address) {
        return server.connectionHandler(connection ->
                        ClientConnection.of(connection, connections).beginHttp())
                .requestHandler(this::answer)
                .invalidRequestHandler(this::refuseMalformed)
                // Resets and failed handshakes are not logged, because anyone could fill the log with them.
                .exceptionHandler(broken -> {})
                .listen(options.port(), address)
                .compose(listening ->
                        Future.fromCompletionStage(Acceptor.install(server, connections, limits.arrivals()), context))
                .map(installed -> {
                    timers.add(
                            context.owner().setPeriodic(limits.heartbeat().toMillis(), id -> routes.sendHeartbeats()));
                    timers.add(context.owner().setPeriodic(limits.sweep().toMillis(), id -> routes.sweep()));
                    return this;
                });
    }

    private Exchange begin(HttpServerRequest request) {
        Exchange exchange = routes.exchange(request);
        exchange.connection().beginRequest();
        request.response()
                .bodyEndHandler(exchange.connection().requests().onAnswered())
                .headers()
                .add(HttpHeaders.DATE, date());
        return exchange;
    }

    private CharSequence date() {
        long now = System.currentTimeMillis();
        if (now / 1000 != dateSecond) {
            dateSecond = now / 1000;
            date = HttpHeaders.createOptimized(DATE.format(Instant.ofEpochMilli(now)));
        }
        return date;
    }

    private void answer(HttpServerRequest request) {
        Exchange exchange = begin(request);
        try {
            accessControl.checkSource(request);
            if (accessControl.grantsPreflight(request)) {
                exchange.sendEmpty(204);
                return;
            }
            accessControl.checkToken(request);
            routes.answer(exchange);
        } catch (RuntimeException e) {
            exchange.fail(e);
        }
    }

    private void refuseMalformed(HttpServerRequest request) {
        Throwable cause = request.decoderResult().cause();
        Problem problem;
        if (cause instanceof TooLongHttpLineException) {
            problem = new Problem(414, "the request line is over " + HttpLimits.REQUEST_LINE_BYTES + " bytes");
        } else if (cause instanceof TooLongHttpHeaderException) {
            problem = new Problem(431, "the headers are over " + HttpLimits.HEADER_BYTES + " bytes");
        } else {
            problem = new Problem(400, "the request is not valid HTTP: " + Printable.of(cause.getMessage()));
        }
        begin(request).fail(problem, true);
    }

    private static <T> CompletableFuture<T> on(Context context, Supplier<Future<T>> task) {
        Promise<T> result = Promise.promise();
        context.runOnContext(
                inside -> Future.succeededFuture().compose(now -> task.get()).onComplete(result));
        return result.future().toCompletionStage().toCompletableFuture();
    }
}
