package io.stillframe.server.internal.http;

import io.stillframe.internal.node.Node;
import io.stillframe.internal.state.View;
import io.vertx.core.Context;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerResponse;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Server-sent events. Each reader has one event in flight and one view waiting, so a stalled one costs no more. */
final class WatchRoutes {
    private static final String EVENTS = "text/event-stream";

    private final ResponseBody heartbeat = ResponseBody.of(":\n\n");
    private final Node node;
    private final ReplyEncoder replies;
    private final Context context;
    private final Set<Feed> feeds = new HashSet<>();

    WatchRoutes(Node node, ReplyEncoder replies, Context context) {
        this.node = node;
        this.replies = replies;
        this.context = context;
    }

    void start(Exchange exchange, String name) {
        if (exchange.request().method().equals(HttpMethod.HEAD)) {
            exchange.head(EVENTS).end();
            return;
        }
        Feed feed = new Feed(exchange, name);
        feed.cancel = node.watchers().watch(name, view -> exchange.run(() -> feed.offer(view)));
        feeds.add(feed);
        exchange.request().connection().shutdownHandler(stopping -> feed.end());
        // This header tells nginx not to hold events back.
        exchange.head(EVENTS)
                .putHeader("x-accel-buffering", "no")
                .setChunked(true)
                .closeHandler(closed -> feed.forget());
        // No bytes, but it sends the head now: without a quorum the first event may take a long time.
        feed.write(ResponseBody.of(""));
    }

    int count() {
        return feeds.size();
    }

    /** Keeps quiet connections from timing out, and lets their readers tell an idle connection from a broken one. */
    void sendHeartbeats() {
        for (Feed feed : List.copyOf(feeds)) {
            if (!feed.writing) {
                feed.write(heartbeat);
            }
        }
    }

    private final class Feed {
        private final Exchange exchange;
        private final String name;
        private final HttpServerResponse response;
        private Runnable cancel = () -> {};
        private @Nullable View waiting;
        private boolean writing = true;

        Feed(Exchange exchange, String name) {
            this.exchange = exchange;
            this.name = name;
            this.response = exchange.request().response();
        }

        void offer(View view) {
            waiting = view;
            if (!writing) {
                writeWaiting();
            }
        }

        private void writeWaiting() {
            View view = waiting;
            waiting = null;
            writing = false;
            if (view != null && feeds.contains(this)) {
                write(replies.event(name, view));
            }
        }

        void write(ResponseBody body) {
            writing = true;
            body.writeTo(response, context).onSuccess(taken -> writeWaiting()).onFailure(broken -> forget());
        }

        void end() {
            forget();
            if (writing) {
                // The reader may never read again. During a shutdown, closing does not wait for it to.
                exchange.request().connection().close();
            } else {
                response.end();
            }
        }

        void forget() {
            if (feeds.remove(this)) {
                cancel.run();
            }
        }
    }
}
