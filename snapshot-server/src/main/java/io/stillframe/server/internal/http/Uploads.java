package io.stillframe.server.internal.http;

import io.stillframe.StillframeException;
import io.stillframe.internal.node.Node;
import io.stillframe.internal.trust.Limits;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.function.Consumer;

/**
 * Lets a large body be read only when the member has room for its write, so that nothing is spent on one that would be shed.
 * The others wait unread for a short time, in order, which keeps the member busy, and are then refused.
 */
final class Uploads {
    /** A body up to this size costs less to read than to hold back. */
    private static final int SMALL_BYTES = 2 * HttpLimits.READ_BYTES;
    /** An overload that goes on after this many refusals is taken to come from clients that try again at once. */
    private static final int PROMPT_REFUSALS = 32;
    /** After this time a body no longer counts as about to arrive, so slow senders hold up no one. */
    private static final long PROMPT_MILLIS = 100;

    private static final class Upload {
        final Exchange exchange;
        final long bytes;
        long timer;
        boolean counted;

        Upload(Exchange exchange, long bytes) {
            this.exchange = exchange;
            this.bytes = bytes;
        }
    }

    private final Node node;
    private final Vertx vertx;
    private final long patienceMillis;
    private final Set<Upload> waiting = new LinkedHashSet<>();

    private long arriving;
    /** How many have been refused since the last second without a refusal. */
    private int refusals;

    private long refusedAt = System.nanoTime();
    private String cause = "";

    Uploads(Node node, Vertx vertx) {
        this.node = node;
        this.vertx = vertx;
        this.patienceMillis = Math.max(1, Math.min(node.settings().deadline().toMillis() / 4, 500));
    }

    /**
     * Lets a body be sent, now or later, or refuses it.
     *
     * @param length as announced, or -1
     * @return what to call once the body is no longer being read
     */
    Runnable admit(Exchange exchange, long length, Consumer<Problem> refuse) {
        if (length >= 0 && length <= SMALL_BYTES) {
            exchange.sendContinue();
            return () -> {};
        }
        Upload upload =
                new Upload(exchange, length < 0 ? HttpLimits.PIECE_BYTES : Math.min(length, Limits.BATCH_BYTES));
        if (System.nanoTime() - refusedAt > 1_000_000_000) {
            refusals = 0;
        }
        exchange.connection().pause();
        waiting.add(upload);
        upload.timer = vertx.setTimer(patienceMillis, id -> {
            advance();
            if (waiting.contains(upload)) {
                shed(upload, refuse);
            }
        });
        advance();
        return () -> end(upload);
    }

    private void shed(Upload upload, Consumer<Problem> refuse) {
        Problem problem = new Problem(429, cause);
        refusedAt = System.nanoTime();
        if (++refusals > PROMPT_REFUSALS
                && upload.exchange.connection().requests().isNew()) {
            // A client that connects anew for each try would escape the rest that follows a 429, so it gets one before.
            Duration rest = upload.exchange.connection().rest(false);
            end(upload);
            upload.timer = vertx.setTimer(Math.max(1, rest.toMillis()), id -> refuse.accept(problem));
        } else {
            refuse.accept(problem);
        }
    }

    /** Admits those that have room now. */
    void advance() {
        while (!waiting.isEmpty() && hasRoom(waiting.iterator().next())) {
            Upload upload = waiting.iterator().next();
            waiting.remove(upload);
            vertx.cancelTimer(upload.timer);
            upload.counted = true;
            arriving += upload.bytes;
            upload.timer = vertx.setTimer(PROMPT_MILLIS, id -> end(upload));
            upload.exchange.sendContinue();
            upload.exchange.connection().resume();
        }
    }

    private boolean hasRoom(Upload upload) {
        if (arriving > 0 && arriving + upload.bytes > Limits.BATCH_BYTES) {
            cause = "too many large writes are arriving at once";
            return false;
        }
        try {
            node.checkRoom(arriving + upload.bytes);
            return true;
        } catch (StillframeException full) {
            cause = String.valueOf(full.getMessage());
            return false;
        }
    }

    private void end(Upload upload) {
        vertx.cancelTimer(upload.timer);
        if (waiting.remove(upload)) {
            upload.exchange.connection().resume();
        } else if (upload.counted) {
            upload.counted = false;
            arriving -= upload.bytes;
        }
        advance();
    }
}
