package io.stillframe.server.internal.http;

import io.stillframe.internal.node.Node;
import io.vertx.core.Context;
import io.vertx.core.Future;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;

/** The routes that tell whether the member is healthy. */
final class HealthRoutes {
    private final Node node;
    private final Context context;
    private final Duration timeout;

    HealthRoutes(Node node, Context context, Duration timeout) {
        this.node = node;
        this.context = context;
        this.timeout = timeout;
    }

    void health(Exchange exchange) {
        exchange.send(Exchange.JSON, status("up"));
    }

    /** Ready means that a real scan completes, and that this member counts towards the quorum. */
    void readiness(Exchange exchange) {
        Future.fromCompletionStage(node.probe(), context)
                .timeout(timeout.toMillis(), TimeUnit.MILLISECONDS)
                .onComplete(scanned -> exchange.await(node.status(), status -> {
                    String cause = status.peers().get(status.member()).cause();
                    if (cause == null && scanned.failed()) {
                        cause = cause(scanned.cause(), status.causes());
                    }
                    if (cause != null) {
                        throw new Problem(503, "not ready: " + cause);
                    }
                    exchange.send(Exchange.JSON, status("ready"));
                }));
    }

    private static ResponseBody status(String status) {
        return ResponseBody.json(out -> out.writeStringField("status", status));
    }

    private String cause(Throwable failure, List<String> causes) {
        return failure instanceof TimeoutException
                ? "no quorum answered a scan within " + timeout.toMillis() + " ms"
                        + (causes.isEmpty() ? "" : ": " + String.join("; ", causes))
                : String.valueOf(Problem.of(failure).getMessage());
    }
}
