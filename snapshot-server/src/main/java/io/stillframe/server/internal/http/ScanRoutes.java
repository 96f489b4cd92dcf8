package io.stillframe.server.internal.http;

import io.stillframe.internal.node.Node;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.state.SelectedNames;
import io.stillframe.server.internal.http.Cursors.PagedScan;
import io.stillframe.server.internal.http.Metrics.MeasuredRequest;
import io.vertx.core.WorkerExecutor;
import org.jspecify.annotations.Nullable;

/** The routes that read: one object, or many in pages that all come from one view. */
final class ScanRoutes {
    /** A page of more segments than this is made on a worker, or the member would be late for its rounds. */
    private static final int SEGMENTS_ON_LOOP = 1024;

    private final Node node;
    private final ReplyEncoder replies;
    private final Cursors cursors;
    private final MemoryBudget budget;
    private final WorkerExecutor worker;
    private final int pageBytes;

    ScanRoutes(
            Node node,
            ReplyEncoder replies,
            Cursors cursors,
            MemoryBudget budget,
            WorkerExecutor worker,
            int pageBytes) {
        this.node = node;
        this.replies = replies;
        this.cursors = cursors;
        this.budget = budget;
        this.worker = worker;
        this.pageBytes = pageBytes;
    }

    void one(Exchange exchange, String name) {
        exchange.measure(MeasuredRequest.SCAN)
                .await(node.scan(), view -> exchange.send(Exchange.JSON, replies.scan(name, view)));
    }

    void many(Exchange exchange) {
        ScanQuery query = ScanQuery.parse(
                exchange.measure(MeasuredRequest.SCAN_MANY).request().query());
        if (query.cursor() == null) {
            exchange.await(
                    node.scan(),
                    view -> page(
                            exchange,
                            Cursors.newId(),
                            new PagedScan(view, query.selection(), query.limit()),
                            "",
                            query));
            return;
        }
        // A cursor holds its own position, so asking for a page again gives the same page.
        String[] idAndName = query.cursor().split("-", 2);
        if (idAndName.length < 2) {
            throw new Problem(400, "that is not a cursor: follow the \"next\" of the page before");
        }
        page(exchange, idAndName[0], cursors.find(idAndName[0]), Names.check(idAndName[1]), query);
    }

    private void page(Exchange exchange, String id, PagedScan scan, String from, ScanQuery query) {
        int limit = Math.min(scan.limit(), query.limit());
        int quickly = SEGMENTS_ON_LOOP / scan.view().size();
        EncodedPage small = new EncodedPage(id, scan, from, Math.min(limit, quickly), pageBytes);
        if (small.objects < quickly || small.next == null) {
            send(exchange, id, scan, small);
            return;
        }
        // Reserving some memory for each task bounds the worker's queue.
        budget.take(HttpLimits.PIECE_BYTES);
        exchange.await(
                worker.executeBlocking(() -> new EncodedPage(id, scan, from, limit, pageBytes), false)
                        .andThen(made -> budget.release(HttpLimits.PIECE_BYTES))
                        .toCompletionStage(),
                page -> send(exchange, id, scan, page));
    }

    private void send(Exchange exchange, String id, PagedScan scan, EncodedPage page) {
        int held = page.body.size() <= HttpLimits.PIECE_BYTES ? 0 : page.body.copiedBytes();
        budget.take(held);
        if (page.next != null) {
            cursors.keep(id, scan);
            exchange.request().response().putHeader("link", "<" + page.next + ">; rel=\"next\"");
        }
        exchange.send(Exchange.JSON, page.body).onComplete(sent -> budget.release(held));
    }

    /** As many objects as fit, and always one if one is left. */
    private static final class EncodedPage {
        final ResponseBody body;
        int objects;

        @Nullable
        String next;

        EncodedPage(String id, PagedScan scan, String from, int maxObjects, int maxBytes) {
            ResponseBody.Builder out =
                    new ResponseBody.Builder().text("{" + ReplyEncoder.clock(scan.view()) + ",\"objects\":[");
            SelectedNames.visit(scan.selection(), scan.view(), from, name -> {
                if (objects == maxObjects || (objects > 0 && out.size() >= maxBytes)) {
                    next = "/v1/objects?cursor=" + id + "-" + name;
                    return false;
                }
                out.text((objects++ == 0 ? "" : ",") + "{\"object\":\"" + name + "\",");
                ReplyEncoder.segments(out, name, scan.view()).text("}");
                return true;
            });
            body = out.text(next == null ? "]}\n" : "],\"next\":\"" + next + "\"}\n")
                    .build();
        }
    }
}
