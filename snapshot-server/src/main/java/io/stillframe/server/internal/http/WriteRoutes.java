package io.stillframe.server.internal.http;

import io.stillframe.internal.epoch.Written;
import io.stillframe.internal.node.Node;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.state.JsonValues;
import io.stillframe.internal.trust.Limits;
import io.stillframe.server.internal.http.Metrics.MeasuredRequest;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The routes that change this member's segments. A condition that is not understood is refused, never ignored. */
final class WriteRoutes {
    private static final List<String> KEYS = List.of("proof");
    private static final List<String> PREFIX_KEYS = List.of("prefix", "proof");

    private final Node node;
    private final Limits limits;
    private final ReplyEncoder replies;
    private final MemoryBudget budget;
    private final Connections connections;
    private final Uploads uploads;
    private final ProvedReplies proofs;

    WriteRoutes(
            Node node,
            ReplyEncoder replies,
            MemoryBudget budget,
            Connections connections,
            Uploads uploads,
            ProvedReplies proofs) {
        this.proofs = proofs;
        this.node = node;
        this.limits = node.cluster().limits();
        this.replies = replies;
        this.budget = budget;
        this.connections = connections;
        this.uploads = uploads;
    }

    void update(Exchange exchange, String name) {
        Change wanted = conditions(exchange.measure(MeasuredRequest.UPDATE), name);
        RequestBodyReader.receive(
                exchange,
                budget,
                uploads,
                HttpLimits.bodyBytes(limits.valueBytes()),
                body -> writeOne(
                        exchange,
                        new Change(name, JsonValues.fromClient(body, limits), wanted.ifVersion(), wanted.condition())));
    }

    void delete(Exchange exchange, String name) {
        writeOne(exchange, conditions(exchange.measure(MeasuredRequest.DELETE), name));
    }

    void deletePrefix(Exchange exchange) {
        Query query = Query.parse(exchange.measure(MeasuredRequest.DELETE).request(), PREFIX_KEYS);
        String prefix = query.only("prefix");
        String nonce = query.nonce();
        if (prefix == null || prefix.isEmpty()) {
            throw new Problem(400, "a delete of many objects needs a prefix that is not empty");
        }
        if (EntityTags.conditional(exchange.request())) {
            throw new Problem(
                    400, "a delete by prefix takes no condition: send a batch whose entries have an ifVersion");
        }
        ProofRequest proof =
                nonce == null ? null : new ProofRequest(nonce, new Selection.Prefixed(prefix), node.member());
        answer(
                exchange,
                node.deletePrefix(prefix, proof),
                proof,
                written -> "\"prefix\":" + ReplyEncoder.quote(prefix) + ",\"deleted\":" + written.entries());
    }

    void batch(Exchange exchange) {
        Query.parse(exchange.measure(MeasuredRequest.BATCH).request(), KEYS);
        if (EntityTags.conditional(exchange.request())) {
            throw new Problem(400, "If-Match and If-None-Match do not apply to a batch: give its entries an ifVersion");
        }
        RequestBodyReader.receive(exchange, budget, uploads, HttpLimits.bodyBytes(Limits.BATCH_BYTES), body -> {
            List<Change> changes = BatchParser.read(body, limits);
            String names = changes.stream()
                    .map(change -> ReplyEncoder.quote(change.name()))
                    .collect(Collectors.joining(","));
            write(exchange, changes, "\"objects\":[" + names + "]");
        });
    }

    private void writeOne(Exchange exchange, Change change) {
        write(exchange, List.of(change), "\"object\":" + ReplyEncoder.quote(change.name()));
    }

    private void write(Exchange exchange, List<Change> changes, String subject) {
        connections.checkAwaited();
        if (subject.length() > HttpLimits.READ_BYTES) {
            // A large receipt stays until its client has read it, and it is too late to refuse by then.
            long bytes = 3L * subject.length();
            budget.take(bytes);
            exchange.connection().atEnd(() -> budget.release(bytes));
        }
        String nonce = Query.parse(exchange.request(), KEYS).nonce();
        ProofRequest proof = nonce == null ? null : ProofRequest.ofWrite(nonce, changes, node.member());
        answer(exchange, node.write(changes, proof), proof, written -> subject);
    }

    private void answer(
            Exchange exchange,
            CompletableFuture<Written> write,
            @Nullable ProofRequest proof,
            Function<Written, String> subject) {
        exchange.await(write, written -> {
            ResponseBody receipt = replies.receipt(subject.apply(written), node.member(), written);
            try {
                if (proof == null || written.signed() == null) {
                    exchange.send(Exchange.JSON, receipt);
                } else {
                    proofs.send(
                            exchange,
                            receipt,
                            new ProvedReplies.Proving(proof, written.signed()),
                            "the write has version " + written.version());
                }
            } finally {
                uploads.advance();
            }
        });
    }

    private Change conditions(Exchange exchange, String name) {
        Query.parse(exchange.request(), KEYS);
        return EntityTags.conditions(
                exchange.request(), name, node.member(), node.cluster().n());
    }
}
