package io.stillframe.server.internal.http;

import io.netty.buffer.ByteBuf;
import io.stillframe.internal.json.Printable;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.internal.buffer.BufferInternal;
import java.util.Arrays;
import java.util.function.Consumer;

/**
 * A request's body as it arrives. It reserves memory for the bytes that have arrived, never for the announced length.
 */
final class RequestBodyReader {
    /** A small write is never refused because others are large; the limit on connections bounds these. */
    private static final int FREE_BYTES = 4 << 10;

    private static final byte[] NOTHING = {};

    private final Exchange exchange;
    private final MemoryBudget budget;
    private final int limit;
    private final Consumer<byte[]> next;
    private byte[] bytes = NOTHING;
    private int size;
    private int reserved;
    private boolean over;
    private Runnable uploaded = () -> {};

    private RequestBodyReader(Exchange exchange, MemoryBudget budget, int limit, Consumer<byte[]> next) {
        this.next = next;
        this.exchange = exchange;
        this.budget = budget;
        this.limit = limit;
    }

    /** Gives the whole body to the next step, or answers why not. */
    static void receive(Exchange exchange, MemoryBudget budget, Uploads uploads, int limit, Consumer<byte[]> next) {
        HttpServerRequest request = exchange.request();
        if (request.headers().contains(HttpHeaders.CONTENT_RANGE)) {
            throw new Problem(400, "Content-Range is not supported: a write replaces a whole value");
        }
        boolean packed = Gzip.isUsedBy(request);
        String announced = request.getHeader(HttpHeaders.CONTENT_LENGTH);
        long length = announced == null ? limit : Long.parseLong(announced.strip());
        if (length > limit) {
            throw tooLarge(limit);
        }
        RequestBodyReader reader = new RequestBodyReader(
                exchange, budget, (int) length, packed ? body -> next.accept(Gzip.unpack(body, limit)) : next);
        exchange.connection().requests().readBody(reader::add);
        request.handler(piece -> reader.add(((BufferInternal) piece).getByteBuf()))
                .exceptionHandler(reader::abandon)
                .endHandler(end -> reader.finish());
        reader.uploaded = uploads.admit(exchange, announced == null ? -1 : length, reader::refuse);
    }

    private void add(ByteBuf piece) {
        if (over) {
            return;
        }
        int grown = size + piece.readableBytes();
        try {
            if (grown > bytes.length) {
                grow(grown);
            }
            piece.getBytes(piece.readerIndex(), bytes, size, grown - size);
            size = grown;
        } catch (Problem problem) {
            refuse(problem);
        }
    }

    private void refuse(Problem problem) {
        if (end()) {
            exchange.fail(problem);
            uploaded.run();
        }
    }

    private void grow(int needed) {
        if (needed > limit) {
            throw tooLarge(limit);
        }
        int capacity = Math.min(limit, Math.max(needed, 2 * bytes.length));
        if (capacity > FREE_BYTES) {
            budget.take(capacity - reserved);
            reserved = capacity;
        }
        bytes = Arrays.copyOf(bytes, capacity);
    }

    private void finish() {
        byte[] body = size == bytes.length ? bytes : Arrays.copyOf(bytes, size);
        if (end()) {
            exchange.run(() -> next.accept(body));
            // Only now, as the member must have counted this write before another is let in.
            uploaded.run();
        }
    }

    private void abandon(Throwable cause) {
        if (end()) {
            exchange.fail(new Problem(400, "the body broke off: " + Printable.of(cause.getMessage())), true);
            uploaded.run();
        }
    }

    /** Releases the bytes, and says whether this is the first time. */
    private boolean end() {
        boolean first = !over;
        over = true;
        budget.release(reserved);
        reserved = 0;
        size = 0;
        bytes = NOTHING;
        return first;
    }

    private static Problem tooLarge(int limit) {
        return new Problem(
                413, "the body is too large: the limit is " + limit + " bytes as sent, white space included");
    }
}
