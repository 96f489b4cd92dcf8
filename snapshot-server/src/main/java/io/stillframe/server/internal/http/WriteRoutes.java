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
import org.jspecify.annotations.Nullable;

/** The routes that change this member's segments. */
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
        String nonce = nonce(exchange.measure(MeasuredRequest.UPDATE));
        Change wanted = conditions(exchange, name);
        RequestBodyReader.receive(
                exchange,
                budget,
                uploads,
                HttpLimits.bodyBytes(limits.valueBytes()),
                body -> writeOne(
                        exchange,
                        new Change(name, JsonValues.fromClient(body, limits), wanted.ifVersion(), wanted.condition()),
                        nonce));
    }

    void delete(Exchange exchange, String name) {
        String nonce = nonce(exchange.measure(MeasuredRequest.DELETE));
        writeOne(exchange, conditions(exchange, name), nonce);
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
                (out, written) -> out.text("{\"prefix\":")
                        .name(prefix)
                        .text(",\"deleted\":")
                        .number(written.entries()));
    }

    void batch(Exchange exchange) {
        String nonce = nonce(exchange.measure(MeasuredRequest.BATCH));
        if (EntityTags.conditional(exchange.request())) {
            throw new Problem(400, "If-Match and If-None-Match do not apply to a batch: give its entries an ifVersion");
        }
        RequestBodyReader.receive(exchange, budget, uploads, HttpLimits.bodyBytes(Limits.BATCH_BYTES), body -> {
            List<Change> changes = BatchParser.read(body, limits);
            ResponseBody.Builder names = new ResponseBody.Builder().text("{\"objects\":[");
            for (int i = 0; i < changes.size(); i++) {
                names.text(i == 0 ? "" : ",").name(changes.get(i).name());
            }
            ResponseBody subject = names.text("]").build();
            if (subject.size() > HttpLimits.READ_BYTES) {
                // A large receipt stays until its client has read it, and it is too late to refuse by then.
                long bytes = 3L * subject.size();
                budget.take(bytes);
                exchange.connection().requests().atEnd(() -> budget.release(bytes));
            }
            write(exchange, changes, nonce, (out, written) -> subject.parts().forEach(out::bytes));
        });
    }

    private void writeOne(Exchange exchange, Change change, @Nullable String nonce) {
        String name = change.name();
        write(exchange, List.of(change), nonce, (out, written) -> ReplyEncoder.object(out, name));
    }

    private void write(Exchange exchange, List<Change> changes, @Nullable String nonce, ReplyEncoder.Subject subject) {
        connections.checkAwaited();
        ProofRequest proof = nonce == null ? null : ProofRequest.ofWrite(nonce, changes, node.member());
        answer(exchange, node.write(changes, proof), proof, subject);
    }

    private void answer(
            Exchange exchange,
            CompletableFuture<Written> write,
            @Nullable ProofRequest proof,
            ReplyEncoder.Subject subject) {
        exchange.await(write, written -> {
            ResponseBody receipt = replies.receipt(subject, node.member(), written);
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

    private static @Nullable String nonce(Exchange exchange) {
        return Query.parse(exchange.request(), KEYS).nonce();
    }

    private Change conditions(Exchange exchange, String name) {
        return EntityTags.conditions(
                exchange.request(), name, node.member(), node.cluster().n());
    }
}
