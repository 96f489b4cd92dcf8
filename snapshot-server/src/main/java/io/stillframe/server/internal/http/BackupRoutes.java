package io.stillframe.server.internal.http;

import io.stillframe.internal.backup.BackupEncoder;
import io.stillframe.internal.backup.BackupProof;
import io.stillframe.internal.node.Node;
import io.stillframe.internal.proof.ProofRequest;
import io.vertx.core.Context;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerResponse;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;

/** {@code GET /v1/backup}: one certified view of everything. Each piece is made on a worker, once the one before is sent. */
final class BackupRoutes {
    /** Each keeps a view alive for as long as it runs. */
    private static final int AT_ONCE = 2;

    /** A client that takes longer over one piece is disconnected. */
    private static final Duration PIECE_TIME = Duration.ofSeconds(30);

    private final Node node;
    private final Context context;

    private int running;

    BackupRoutes(Node node, Context context) {

        this.node = node;
        this.context = context;
    }

    void send(Exchange exchange) {
        requireRoom();
        String nonce = Objects.requireNonNullElseGet(
                Query.parse(exchange.request(), List.of("proof")).nonce(), ProofRequest::freshNonce);
        exchange.await(node.prove(BackupProof.request(nonce)), signed -> {
            requireRoom();
            HttpServerResponse response = exchange.head("application/octet-stream")
                    .putHeader("content-disposition", "attachment; filename=\"stillframe.backup\"");
            if (exchange.request().method().equals(HttpMethod.HEAD)) {
                exchange.sendHead();
                return;
            }
            BackupEncoder backup = BackupEncoder.online(node.cluster(), node.member(), signed, nonce);
            response.setChunked(true);
            running++;
            sendRest(exchange, backup);
        });
    }

    private void requireRoom() {
        if (running == AT_ONCE) {
            throw new Problem(429, "this member is sending " + AT_ONCE + " backups already");
        }
    }

    private void sendRest(Exchange exchange, BackupEncoder backup) {
        HttpServerResponse response = exchange.request().response();
        context.executeBlocking(backup::next, false)
                .compose(piece -> (piece == null ? response.end() : response.write(Buffer.buffer(piece)))
                        .timeout(PIECE_TIME.toMillis(), TimeUnit.MILLISECONDS)
                        .map(piece != null))
                .onComplete(more -> {
                    if (more.succeeded() && more.result()) {
                        sendRest(exchange, backup);
                        return;
                    }
                    running--;
                    if (more.failed()) {
                        exchange.request().connection().close();
                    }
                });
    }
}
