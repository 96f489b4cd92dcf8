package io.stillframe.server.internal.http;

import io.stillframe.internal.node.Node;
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.state.View;
import io.vertx.core.http.HttpMethod;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/** The routes that send server-sent events. */
final class WatchRoutes {
    private static final String EVENTS = "text/event-stream";
    private static final List<String> KEYS = List.of("prefix", "name", "values");

    private final Node node;
    private final ReplyEncoder replies;
    private final LoopShare share;
    private final HeldViews held;
    private final int limit;
    private final Set<WatchStream> streams = new HashSet<>();

    WatchRoutes(Node node, ReplyEncoder replies, LoopShare share, HeldViews held, int limit) {
        this.node = node;
        this.replies = replies;
        this.share = share;
        this.held = held;
        this.limit = limit;
    }

    void one(Exchange exchange, String name) {
        start(
                exchange,
                Selection.Named.of(List.of(name)),
                (sent, view) -> List.of(replies.event(name, view)).iterator());
    }

    void many(Exchange exchange) {
        Query query = Query.parse(exchange.request(), KEYS);
        Selection selection = query.selection();
        boolean values = query.values(true);
        start(exchange, selection, (sent, view) -> new ChangeEvent(selection, sent, view, values));
    }

    private void start(Exchange exchange, Selection selection, WatchStream.Encoder encoder) {
        if (exchange.request().method().equals(HttpMethod.HEAD)) {
            exchange.head(EVENTS);
            exchange.sendHead();
            return;
        }
        if (streams.size() >= limit) {
            throw new Problem(429, limit + " watchers are already watching");
        }
        WatchStream stream = new WatchStream(exchange, encoder, share, held);
        Runnable cancel = node.watchers().watch(selection, stream);
        streams.add(stream);
        exchange.connection().requests().atEnd(() -> {
            streams.remove(stream);
            cancel.run();
            stream.forget();
        });
        exchange.request().connection().shutdownHandler(stopping -> stream.end());
        // This header tells nginx not to hold events back.
        exchange.head(EVENTS).putHeader("x-accel-buffering", "no").setChunked(true);
        stream.open();
    }

    int count() {
        return streams.size();
    }

    /** Keeps quiet connections from timing out, and lets their readers tell an idle connection from a broken one. */
    void sendHeartbeats() {
        List.copyOf(streams).forEach(WatchStream::beat);
    }

    /** Lets go of the old views of the watches whose objects have not changed. */
    void refreshViews() {
        View latest = node.watchers().latest();
        if (latest != null) {
            streams.forEach(stream -> stream.refresh(latest));
        }
    }
}
