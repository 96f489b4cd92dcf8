package io.stillframe.server.internal.http;

import io.stillframe.internal.state.View;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.http.HttpHeaders;
import io.vertx.core.http.HttpMethod;
import io.vertx.core.http.HttpServerRequest;
import io.vertx.core.http.HttpServerResponse;
import io.vertx.core.http.HttpVersion;
import java.util.Objects;
import java.util.concurrent.CompletionStage;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One request and its one answer. Whatever a route throws, at once or later, is sent as a problem document. */
final class Exchange {
    static final CharSequence JSON = HttpHeaders.createOptimized("application/json");

    private static final CharSequence NO_STORE = HttpHeaders.createOptimized("no-store");
    private static final CharSequence TYPE_OPTIONS = HttpHeaders.createOptimized("x-content-type-options");
    private static final CharSequence NO_SNIFF = HttpHeaders.createOptimized("nosniff");

    private final HttpServerRequest request;
    private final Context context;
    private final Metrics metrics;
    private final Connections connections;
    private final ClientConnection connection;
    private final Thread loop = Thread.currentThread();
    private final long began = System.nanoTime();
    private Metrics.@Nullable MeasuredRequest operation;
    private boolean continueSent;

    Exchange(HttpServerRequest request, Context context, Metrics metrics, Connections connections) {
        this.connections = connections;
        this.connection = ClientConnection.of(request.connection(), connections);
        this.request = request;
        this.context = context;
        this.metrics = metrics;
    }

    HttpServerRequest request() {
        return request;
    }

    ClientConnection connection() {
        return connection;
    }

    /** Counts this exchange towards an operation's latency. */
    Exchange measure(Metrics.MeasuredRequest operation) {
        this.operation = operation;
        return this;
    }

    /** Tells a client that waits with {@code Expect: 100-continue} to send its body. */
    void sendContinue() {
        continueSent = true;
        if (expectsContinue()) {
            request.response().writeContinue();
        }
    }

    /** Runs a step of the answer on the event loop, which is usually the current thread. */
    void run(Runnable step) {
        if (!loop.equals(Thread.currentThread())) {
            context.runOnContext(later -> run(step));
            return;
        }
        try {
            step.run();
        } catch (RuntimeException e) {
            fail(e);
        }
    }

    /** Continues with a result, or answers with its failure. */
    <T> void await(CompletionStage<T> result, Consumer<T> next) {
        connections.countAwaited(1);
        var unused = result.whenComplete(new Awaited<>(next));
    }

    /** Answers with a status that has no body. */
    void sendEmpty(int status) {
        record(status == 304 ? 200 : status);
        request.response().putHeader(HttpHeaders.CACHE_CONTROL, NO_STORE).setStatusCode(status);
        sendHead();
    }

    /** Ends an answer once the socket has taken its head, which holds back a client that pipelines and does not read. */
    void sendHead() {
        request.response().writeHead().onSuccess(taken -> request.response().end());
    }

    private void record(int status) {
        if (operation != null) {
            metrics.record(operation, status, System.nanoTime() - began);
        }
    }

    /** Sends a body that refers to a view. The connection is closed if it takes so long that the view costs too much. */
    Future<Void> send(ResponseBody body, View view, HeldViews held) {
        Future<Void> sent = send(JSON, body);
        if (body.size() > body.copiedBytes() && !sent.isComplete()) {
            HeldViews.Hold hold = held.newHold(connection::close);
            hold.set(view);
            sent.onComplete(done -> hold.set(null));
        }
        return sent;
    }

    /** Writes a part of the answer, a piece at a time. Fails if the connection closes first. */
    Future<Void> write(ResponseBody body) {
        return BodySender.send(body, request.response(), connection, connections);
    }

    /** Answers 200. The future completes when the body is no longer needed. */
    Future<Void> send(CharSequence type, ResponseBody body) {
        HttpServerResponse response = head(type);
        record(response.getStatusCode());
        boolean bodiless = request.method().equals(HttpMethod.HEAD);
        if (!bodiless && body.size() <= HttpLimits.PIECE_BYTES && !response.writeQueueFull()) {
            return response.end(body.whole());
        }
        // Ending only after the write also holds back a client that pipelines requests and reads no answers.
        response.putHeader(HttpHeaders.CONTENT_LENGTH, Integer.toString(body.size()));
        return (bodiless ? response.writeHead() : write(body)).compose(written -> response.end());
    }

    /** The response, with the headers that every answer has. */
    HttpServerResponse head(CharSequence type) {
        HttpServerResponse response = request.response();
        response.headers()
                .set(HttpHeaders.CONTENT_TYPE, type)
                .set(HttpHeaders.CACHE_CONTROL, NO_STORE)
                .set(TYPE_OPTIONS, NO_SNIFF);
        return response;
    }

    void fail(Throwable failure) {
        // Without a 100 Continue, the client may or may not send its body, so the next request cannot be found.
        fail(failure, !continueSent && expectsContinue());
    }

    void fail(Throwable failure, boolean closeConnection) {
        Problem problem = Problem.of(failure);
        HttpServerResponse response = request.response();
        if (response.headWritten()) {
            request.connection().close();
            return;
        }
        response.setStatusCode(problem.status());
        switch (problem.status()) {
            case 401 -> response.putHeader("www-authenticate", "Bearer realm=\"stillframe\"");
            case 415 -> response.putHeader(HttpHeaders.ACCEPT_ENCODING, "gzip");
            case 429, 503 -> response.putHeader("retry-after", "1");
            default -> {}
        }
        if (closeConnection) {
            response.putHeader(HttpHeaders.CONNECTION, HttpHeaders.CLOSE);
        } else if (!request.isEnded()) {
            connection.requests().skipBody();
            request.handler(dropped -> {
                if (request.bytesRead() > HttpLimits.DISCARDED_BYTES) {
                    request.connection().close();
                }
            });
        }
        if (problem.status() == 429 && !closeConnection) {
            connection.rest(true);
        }
        Future<Void> sent = send("application/problem+json", problem.document());
        if (closeConnection) {
            sent.onComplete(done -> request.connection().close());
        }
    }

    private boolean expectsContinue() {
        return request.headers().contains(HttpHeaders.EXPECT, HttpHeaders.CONTINUE, true)
                && request.version() == HttpVersion.HTTP_1_1;
    }

    /** A result on its way to the loop, and then to its turn. */
    private final class Awaited<T> implements BiConsumer<T, @Nullable Throwable>, Runnable {
        private final Consumer<T> next;
        private @Nullable T value;
        private @Nullable Throwable failure;

        Awaited(Consumer<T> next) {
            this.next = next;
        }

        @Override
        public void accept(T value, @Nullable Throwable failure) {
            if (!loop.equals(Thread.currentThread())) {
                context.runOnContext(later -> accept(value, failure));
                return;
            }
            this.value = value;
            this.failure = failure;
            connection.answerInTurn(this);
        }

        @Override
        public void run() {
            connections.countAwaited(-1);
            if (!connection.isOpen()) {
                return;
            }
            try {
                if (failure == null) {
                    next.accept(Objects.requireNonNull(value));
                } else {
                    fail(failure);
                }
            } catch (RuntimeException e) {
                fail(e);
            }
        }
    }
}
