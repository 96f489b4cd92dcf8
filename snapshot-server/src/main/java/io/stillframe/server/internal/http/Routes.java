package io.stillframe.server.internal.http;

import io.stillframe.internal.epoch.Status;
import io.stillframe.internal.json.Printable;
import io.stillframe.internal.node.Node;
import io.stillframe.internal.request.Names;
import io.vertx.core.Context;
import io.vertx.core.WorkerExecutor;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.ext.web.Router;
import io.vertx.ext.web.RoutingContext;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Maps each path and method to its handler. */
final class Routes {
    private static final String OBJECTS = "/v1/objects/";
    private static final String WATCH = "/watch";
    private static final Set<String> OPEN = Set.of("/", "/healthz", "/readyz", "/openapi.json");

    private static final Set<String> PROBES = Set.of("/healthz", "/readyz", "/metrics", "/v1/status");
    /** About what a long query takes once its names are parsed, for each of its bytes. */
    private static final int PARSED_BYTES = 12;

    private final Context context;
    private final Connections connections;
    private final MemoryBudget budget;
    private final HeldViews held;

    private final ReplyEncoder replies = new ReplyEncoder();
    private final Router router;
    private final Metrics metrics;
    private final WriteRoutes writes;
    private final ScanRoutes scans;
    private final Cursors cursors;
    private final WatchRoutes watches;

    Routes(Context context, Node node, ServerOptions options, HttpLimits limits, Connections connections) {
        this.connections = connections;
        this.context = context;
        WorkerExecutor worker = context.owner().createSharedWorkerExecutor("stillframe-http", 2);
        budget = new MemoryBudget(limits.bufferedBytes());
        held = new HeldViews(limits.heldBytes(), worker);

        HealthRoutes probes = new HealthRoutes(node, context, limits.ready());
        Assets assets = new Assets();
        router = Router.router(context.owner());
        metrics = new Metrics(node.cluster().n(), task -> worker.executeBlocking(Executors.callable(task), false));
        cursors = new Cursors(limits, held);
        ProvedReplies proofs = new ProvedReplies(node.cluster(), held, budget, worker);
        writes = new WriteRoutes(node, replies, budget, connections, new Uploads(node, context.owner()), proofs);
        scans = new ScanRoutes(node, replies, cursors, held, budget, worker, proofs, limits.pageBytes());
        watches = new WatchRoutes(node, replies, connections.share(), held, limits.watches());

        route("/v1/objects", exchange -> {
            HttpMethod method = exchange.request().method();
            if (method.equals(HttpMethod.DELETE)) {
                writes.deletePrefix(exchange);
            } else if (method.equals(HttpMethod.GET) || method.equals(HttpMethod.HEAD)) {
                scans.many(exchange);
            } else {
                throw notAllowed(exchange, "GET, HEAD, DELETE");
            }
        });
        route(HttpMethod.GET, "/v1/watch", watches::many);
        route(HttpMethod.GET, "/v1/backup", new BackupRoutes(node, context)::send);
        route(HttpMethod.POST, "/v1/updates", writes::batch);
        route(
                HttpMethod.GET,
                "/v1/status",
                exchange -> exchange.await(
                        node.status(),
                        status -> exchange.send(
                                Exchange.JSON, StatusDocument.of(status, node.cluster(), options.memberUrls()))));
        route(HttpMethod.GET, "/healthz", probes::health);
        route(HttpMethod.GET, "/readyz", probes::readiness);
        route(
                HttpMethod.GET,
                "/metrics",
                exchange -> exchange.await(node.status(), status -> scrape(exchange, status)));
        route(HttpMethod.GET, "/openapi.json", exchange -> assets.send(exchange, "/openapi.json"));
        route(HttpMethod.GET, "/", exchange -> assets.send(exchange, "/page/index.html"));
        route(
                HttpMethod.GET,
                "/page/:file",
                exchange -> assets.send(exchange, pageFile(exchange.request().path())));
        router.errorHandler(
                404,
                routing -> exchange(routing).fail(notFound(routing.request().path())));
        router.errorHandler(
                400, routing -> exchange(routing).fail(new Problem(400, "the path or the query is malformed")));
    }

    /** Whether a path, as it was sent, is one that tells nothing about the cluster's objects or members. */
    static boolean needsNoToken(@Nullable String path) {
        return path != null
                && !path.startsWith(OBJECTS)
                && (OPEN.contains(path) || Assets.PAGE_FILE.matcher(path).matches());
    }

    Exchange exchange(HttpServerRequest request) {
        return new Exchange(request, context, metrics, connections);
    }

    void answer(Exchange exchange) {
        String path = exchange.request().path();
        if (path == null || !path.startsWith("/")) {
            throw notFound(path);
        }
        admit(exchange, path);
        if (path.startsWith(OBJECTS)) {
            object(exchange, path);
        } else {
            router.handle(exchange.request());
        }
    }

    private void admit(Exchange exchange, String path) {
        if (!path.startsWith(OBJECTS) && PROBES.contains(path)) {
            connections.keepGuest(exchange.connection());
            return;
        }
        if (!needsNoToken(path)) {
            connections.serve(exchange.connection());
        }
        long length = exchange.request().uri().length();
        if (length > 1 << 10) {
            budget.take(PARSED_BYTES * length);
            exchange.connection().requests().atEnd(() -> budget.release(PARSED_BYTES * length));
        }
    }

    /**
     * These bypass the router: they are nearly all the requests, and it would remove the names . and .. from the path.
     */
    private void object(Exchange exchange, String path) {
        HttpMethod method = exchange.request().method();
        String rest = path.substring(OBJECTS.length());
        boolean watch = rest.endsWith(WATCH);
        String name = Names.check(Query.decode(watch ? rest.substring(0, rest.length() - WATCH.length()) : rest));
        if (watch) {
            if (!method.equals(HttpMethod.GET) && !method.equals(HttpMethod.HEAD)) {
                throw new Problem(
                        405,
                        notAllowed(exchange, "GET, HEAD").getMessage()
                                + ": in a name that ends in /watch, write that slash as %2F");
            }
            watches.one(exchange, name);
        } else if (method.equals(HttpMethod.PUT)) {
            writes.update(exchange, name);
        } else if (method.equals(HttpMethod.GET) || method.equals(HttpMethod.HEAD)) {
            scans.one(exchange, name);
        } else if (method.equals(HttpMethod.DELETE)) {
            writes.delete(exchange, name);
        } else {
            throw notAllowed(exchange, "GET, HEAD, PUT, DELETE");
        }
    }

    /** Does the periodic work, so that no request needs a timer of its own. */
    void sweep() {
        cursors.sweep();
        metrics.sweep();
        watches.refreshViews();
        held.check(replies.lastView());
        replies.forget();
    }

    void sendHeartbeats() {
        watches.sendHeartbeats();
    }

    /** The router's paths, for checking the API's description against. */
    List<String> routedPaths() {
        return router.getRoutes().stream().map(route -> route.getPath()).toList();
    }

    private void scrape(Exchange exchange, Status status) {
        exchange.await(
                metrics.scrape(new Metrics.Sample(status, connections.count(), watches.count())),
                text -> exchange.send("text/plain; version=0.0.4; charset=utf-8", text));
    }

    private void route(HttpMethod method, String path, Consumer<Exchange> handler) {
        route(path, exchange -> {
            allow(exchange, method);
            handler.accept(exchange);
        });
    }

    private void route(String path, Consumer<Exchange> handler) {
        router.route(path).handler(routing -> {
            Exchange exchange = exchange(routing);
            exchange.run(() -> handler.accept(exchange));
        });
    }

    private Exchange exchange(RoutingContext routing) {
        return exchange(routing.request());
    }

    private static String pageFile(@Nullable String path) {
        if (path == null || !Assets.PAGE_FILE.matcher(path).matches()) {
            throw notFound(path);
        }
        return path;
    }

    private static void allow(Exchange exchange, HttpMethod method) {
        HttpMethod asked = exchange.request().method();
        boolean reads = method.equals(HttpMethod.GET);
        if (!asked.equals(method) && !(reads && asked.equals(HttpMethod.HEAD))) {
            throw notAllowed(exchange, reads ? "GET, HEAD" : method.name());
        }
    }

    private static Problem notAllowed(Exchange exchange, String allowed) {
        exchange.request().response().putHeader("allow", allowed);
        return new Problem(
                405,
                "this path takes " + allowed + ", not "
                        + Printable.of(exchange.request().method().name()));
    }

    private static Problem notFound(@Nullable String path) {
        return new Problem(404, "there is nothing at " + Printable.of(path) + ": /openapi.json lists the routes");
    }
}
