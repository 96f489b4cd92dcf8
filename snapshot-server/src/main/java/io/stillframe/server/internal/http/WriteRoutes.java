package io.stillframe.server.internal.http;

import io.stillframe.internal.json.Printable;
import io.stillframe.internal.node.Node;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.state.JsonValues;
import io.stillframe.internal.trust.Limits;
import io.stillframe.server.internal.http.Metrics.MeasuredRequest;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** The routes that change this member's segments. A condition that is not understood is refused, never ignored. */
final class WriteRoutes {
    private static final Pattern VERSION = Pattern.compile("(\"?)([0-9]{1,18})\\1");

    private final Node node;
    private final Limits limits;
    private final ReplyEncoder replies;
    private final MemoryBudget budget;

    WriteRoutes(Node node, ReplyEncoder replies, MemoryBudget budget) {
        this.node = node;
        this.limits = node.cluster().limits();
        this.replies = replies;
        this.budget = budget;
    }

    void update(Exchange exchange, String name) {
        long version = condition(exchange.measure(MeasuredRequest.UPDATE).request());
        RequestBodyReader.receive(
                exchange,
                budget,
                HttpLimits.bodyBytes(limits.valueBytes()),
                body -> writeOne(exchange, new Change(name, JsonValues.fromClient(body, limits), version)));
    }

    void delete(Exchange exchange, String name) {
        writeOne(
                exchange,
                new Change(
                        name,
                        null,
                        condition(exchange.measure(MeasuredRequest.DELETE).request())));
    }

    void batch(Exchange exchange) {
        if (condition(exchange.measure(MeasuredRequest.BATCH).request()) != Change.ANY_VERSION) {
            throw new Problem(400, "If-Match does not apply to a batch: give its entries an ifVersion");
        }
        RequestBodyReader.receive(exchange, budget, HttpLimits.bodyBytes(Limits.BATCH_BYTES), body -> {
            List<Change> changes = BatchParser.read(body, limits);
            String names = changes.stream().map(Change::name).collect(Collectors.joining("\",\""));
            write(exchange, changes, "\"objects\":[\"" + names + "\"]");
        });
    }

    private void writeOne(Exchange exchange, Change change) {
        write(exchange, List.of(change), "\"object\":\"" + change.name() + "\"");
    }

    private void write(Exchange exchange, List<Change> changes, String subject) {
        exchange.await(
                node.write(changes),
                written -> exchange.send(Exchange.JSON, replies.receipt(subject, node.member(), written)));
    }

    private static long condition(HttpServerRequest request) {
        if (request.query() != null) {
            throw new Problem(400, "a write takes no query parameters; a condition goes in If-Match");
        }
        if (request.headers().contains(HttpHeaders.IF_NONE_MATCH)) {
            throw new Problem(400, "If-None-Match is not supported: If-Match: \"0\" writes only to an empty segment");
        }
        if (!request.headers().contains(HttpHeaders.IF_MATCH)) {
            return Change.ANY_VERSION;
        }
        // Some shells remove the quotes, so a bare number is accepted.
        String given = String.join(", ", request.headers().getAll(HttpHeaders.IF_MATCH));
        Matcher version = VERSION.matcher(given);
        if (!version.matches()) {
            throw new Problem(400, "If-Match takes one version, such as \"7\", not " + Printable.of(given));
        }
        return Long.parseLong(version.group(2));
    }
}
