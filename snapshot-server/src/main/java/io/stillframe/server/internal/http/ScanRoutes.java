package io.stillframe.server.internal.http;

import io.stillframe.internal.node.Node;
import io.stillframe.internal.proof.PageRange;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.state.SelectedNames;
import io.stillframe.server.internal.http.Cursors.PagedScan;
import io.stillframe.server.internal.http.Metrics.MeasuredRequest;
import io.vertx.core.Future;
import io.vertx.core.WorkerExecutor;
import io.vertx.core.http.HttpHeaders;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The routes that read: one object, or many in pages that all come from one view. */
final class ScanRoutes {
    /** A page of more segments than this is made on a worker, or the member would be late for its rounds. */
    private static final int SEGMENTS_ON_LOOP = 1024;

    private static final List<String> KEYS = List.of("prefix", "name", "cursor", "limit", "values", "proof");
    private static final List<String> PROOF = List.of("proof");

    private final Node node;
    private final HeldViews held;
    private final ReplyEncoder replies;
    private final Cursors cursors;
    private final MemoryBudget budget;
    private final WorkerExecutor worker;
    private final int pageBytes;
    private final ProvedReplies proofs;

    ScanRoutes(
            Node node,
            ReplyEncoder replies,
            Cursors cursors,
            HeldViews held,
            MemoryBudget budget,
            WorkerExecutor worker,
            ProvedReplies proofs,
            int pageBytes) {
        this.proofs = proofs;
        this.node = node;
        this.held = held;
        this.replies = replies;
        this.cursors = cursors;
        this.budget = budget;
        this.worker = worker;
        this.pageBytes = pageBytes;
    }

    void one(Exchange exchange, String name) {
        String nonce = Query.parseLeniently(
                        exchange.measure(MeasuredRequest.SCAN).request(), PROOF)
                .nonce();
        if (nonce != null) {
            ProofRequest request = new ProofRequest(nonce, Selection.Named.of(List.of(name)), ProofRequest.ALL_MEMBERS);
            exchange.await(
                    node.prove(request),
                    signed -> proofs.send(
                            exchange,
                            replies.scan(name, signed.view()).body(),
                            new ProvedReplies.Proving(request, signed),
                            null));
            return;
        }
        exchange.await(node.scan(), view -> {
            ReplyEncoder.TaggedScan scan = replies.scan(name, view);
            exchange.request().response().headers().set(HttpHeaders.ETAG, scan.tag());
            if (EntityTags.unchanged(exchange.request(), scan.tag())) {
                exchange.sendEmpty(304);
            } else {
                exchange.send(scan.body(), view, held);
            }
        });
    }

    void many(Exchange exchange) {
        Query query = Query.parse(exchange.measure(MeasuredRequest.SCAN_MANY).request(), KEYS);
        Selection selection = query.selection();
        int limit = query.limit();
        String given = query.only("cursor");
        if (given == null) {
            begin(exchange, selection, limit, query.values(true), query.nonce());
            return;
        }
        Cursors.Cursor cursor = Cursors.Cursor.parse(given);
        PagedScan scan = cursors.find(cursor.id());
        // Generated clients repeat the first request's parameters beside the cursor.
        if ((query.selects() && !selection.equals(scan.selection())) || query.values(scan.values()) != scan.values()) {
            throw new Problem(400, "beside a cursor, prefix, name and values must be as they were for the first page");
        }
        String nonce = query.nonce();
        if (nonce != null
                && (scan.proving() == null || !scan.proving().request().nonce().equals(nonce))) {
            throw new Problem(400, "all pages of a scan are proved under the nonce of its first page");
        }
        page(exchange, cursor.id(), scan, cursor.from(), Math.min(limit, scan.limit()));
    }

    private void begin(Exchange exchange, Selection selection, int limit, boolean values, @Nullable String nonce) {
        if (nonce == null) {
            exchange.await(
                    node.scan(),
                    view -> page(
                            exchange, Cursors.newId(), new PagedScan(view, selection, limit, values, null), "", limit));
            return;
        }
        if (!values) {
            throw new Problem(400, "a proof holds the values, so it does not go with values=false");
        }
        ProofRequest request = new ProofRequest(nonce, selection, ProofRequest.ALL_MEMBERS);
        exchange.await(
                node.prove(request),
                signed -> page(
                        exchange,
                        Cursors.newId(),
                        new PagedScan(
                                signed.view(), selection, limit, true, new ProvedReplies.Proving(request, signed)),
                        "",
                        limit));
    }

    private void page(Exchange exchange, String id, PagedScan scan, String from, int limit) {
        int quickly = SEGMENTS_ON_LOOP / scan.view().size();
        EncodedPage small = new EncodedPage(id, scan, from, Math.min(limit, quickly), pageBytes);
        if ((small.objects < quickly || small.next == null) && small.attachProof(proofs, ProvedReplies.BYTES_ON_LOOP)) {
            send(exchange, id, scan, small);
            return;
        }
        // Reserving some memory for each task bounds the worker's queue.
        budget.take(HttpLimits.PIECE_BYTES);

        Future<EncodedPage> made = worker.executeBlocking(() -> largePage(id, scan, from, limit), false);
        // It does not wait for a turn: until it is sent, nothing counts its memory.
        made.onComplete(page -> {
            budget.release(HttpLimits.PIECE_BYTES);
            exchange.run(() -> {
                if (page.failed()) {
                    exchange.fail(page.cause());
                } else {
                    send(exchange, id, scan, page.result());
                }
            });
        });
    }

    /** A page has fewer objects if their proof would be too large, down to one. */
    private EncodedPage largePage(String id, PagedScan scan, String from, int limit) {
        EncodedPage page = new EncodedPage(id, scan, from, limit, pageBytes);
        while (!page.attachProof(proofs, page.objects > 1 ? 2L * pageBytes : ProvedReplies.MAX_BYTES)) {
            if (page.objects <= 1) {
                throw ProvedReplies.tooLarge();
            }
            page = new EncodedPage(id, scan, from, page.objects / 2, pageBytes);
        }
        return page;
    }

    private void send(Exchange exchange, String id, PagedScan scan, EncodedPage page) {
        int copied = page.body.size() <= HttpLimits.PIECE_BYTES ? 0 : page.body.copiedBytes();
        budget.take(copied);
        if (page.next != null) {
            cursors.keep(id, scan);
            exchange.request().response().putHeader("link", "<" + page.next + ">; rel=\"next\"");
        }
        exchange.send(page.body, scan.view(), held).onComplete(sent -> budget.release(copied));
    }

    /** As many objects as fit, and always one if one is left. */
    private static final class EncodedPage {
        final PagedScan scan;
        final String from;
        ResponseBody body;
        int objects;

        @Nullable
        String before;

        @Nullable
        String next;

        @Nullable
        String cursor;

        EncodedPage(String id, PagedScan scan, String from, int maxObjects, int maxBytes) {
            this.scan = scan;
            this.from = from;
            ResponseBody.Builder out =
                    new ResponseBody.Builder().text("{" + ReplyEncoder.clock(scan.view()) + ",\"objects\":[");
            SelectedNames.visit(scan.selection(), scan.view(), from, name -> {
                if (objects == maxObjects || (objects > 0 && out.size() >= maxBytes)) {
                    before = name;
                    cursor = new Cursors.Cursor(id, name).text();
                    next = "/v1/objects?cursor=" + cursor;
                    return false;
                }
                ReplyEncoder.entry(out, objects++ == 0, name, scan.view(), scan.values());
                return true;
            });
            body = out.text(next == null ? "]}\n" : "],\"next\":\"" + next + "\",\"cursor\":\"" + cursor + "\"}\n")
                    .build();
        }

        /** Adds the proof if one is wanted, and says whether the page is ready: it is not if that takes more than so many bytes. */
        boolean attachProof(ProvedReplies proofs, long maxBytes) {
            ResponseBody proved = scan.proving() == null
                    ? body
                    : proofs.attach(
                            body, scan.proving(), new PageRange(from.isEmpty() ? null : from, before), maxBytes);
            body = proved == null ? body : proved;
            return proved != null;
        }
    }
}
