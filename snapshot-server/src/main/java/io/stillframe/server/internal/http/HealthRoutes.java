package io.stillframe.server.internal.http;

import io.stillframe.internal.node.Node;
import io.vertx.core.Context;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** The routes that tell whether the member is healthy. */
final class HealthRoutes {
    private final Node node;
    private final Context context;
    private final Duration timeout;
    private CompletableFuture<?> scan = CompletableFuture.completedFuture(null);

    HealthRoutes(Node node, Context context, Duration timeout) {
        this.node = node;
        this.context = context;
        this.timeout = timeout;
    }

    void health(Exchange exchange) {
        exchange.send(Exchange.JSON, status("up"));
    }

    /**
     * Ready means that a real scan completes. Probes need no token, so they share one scan and cannot overload the
     * member.
     */
    void readiness(Exchange exchange) {
        if (scan.isDone()) {
            // Only the outcome is kept, as a view would keep old values alive.
            scan = node.scan().thenAccept(view -> {});
        }
        Future.fromCompletionStage(scan, context)
                .timeout(timeout.toMillis(), TimeUnit.MILLISECONDS)
                .onSuccess(scanned -> exchange.send(Exchange.JSON, status("ready")))
                .onFailure(failure -> exchange.fail(new Problem(503, "not ready: " + cause(failure))));
    }

    private static ResponseBody status(String status) {
        return ResponseBody.json(out -> out.writeStringField("status", status));
    }

    private String cause(Throwable failure) {
        return failure instanceof TimeoutException
                ? "no quorum answered a scan within " + timeout.toMillis() + " ms"
                : String.valueOf(Problem.of(failure).getMessage());
    }
}
