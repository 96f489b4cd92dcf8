package io.stillframe.client.internal;

import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Outcome;
import io.stillframe.StillframeException.Reason;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.net.http.HttpResponse.BodySubscriber;
import java.net.http.HttpResponse.BodySubscribers;
import java.nio.ByteBuffer;
import java.security.cert.CertificateException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Flow;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** A watch over server-sent events, which connects again whenever its connection ends or is silent for too long. */
final class EventStream {
    private static final long FIRST_PAUSE_MILLIS = 50;
    private static final long LONGEST_PAUSE_MILLIS = 2000;
    /** A member sends something every 15 seconds. */
    private static final long SILENCE_MILLIS = 40_000;

    private static final int MAX_EVENT_BYTES = 1 << 30;
    private static final int MAX_REFUSAL_BYTES = 1 << 20;

    private final HttpClient http;
    private final Supplier<HttpRequest> request;
    private final URI url;
    private final Consumer<byte[]> watcher;
    private final Consumer<String> stale;
    private final CompletableFuture<Void> ended = new CompletableFuture<>();
    private volatile @Nullable Attempt current;
    private volatile boolean everConnected;

    EventStream(
            HttpClient http, Supplier<HttpRequest> request, URI url, Consumer<byte[]> watcher, Consumer<String> stale) {
        this.http = http;
        this.request = request;
        this.url = url;
        this.watcher = watcher;
        this.stale = stale;
    }

    CompletableFuture<Void> start() {
        var unused = ended.whenComplete((done, failure) -> disconnect());
        connect(FIRST_PAUSE_MILLIS);
        return ended;
    }

    private void connect(long pause) {
        if (ended.isDone()) {
            return;
        }
        Attempt attempt = new Attempt();
        CompletableFuture<HttpResponse<byte[]>> sent;
        try {
            sent = http.sendAsync(request.get(), attempt::body);
        } catch (StillframeException unknownHost) {
            retry(unknownHost, pause);
            return;
        }
        var unused = sent.whenComplete((answer, failure) -> attempt.over.complete(
                failure == null
                        ? RequestFailures.ofAnswer(answer.statusCode(), answer.body(), Outcome.NOT_APPLIED)
                        : RequestFailures.ofConnection(url, failure, Outcome.NOT_APPLIED)));
        var unusedToo = attempt.over.thenAccept(cause -> {
            sent.cancel(true);
            retry(cause, attempt.connected ? FIRST_PAUSE_MILLIS : pause);
        });
        current = attempt;
        if (ended.isDone()) {
            disconnect();
        }
    }

    private void retry(StillframeException cause, long pause) {
        boolean temporary = (cause.reason() == Reason.UNAVAILABLE || cause.reason() == Reason.OVERLOADED)
                && !RequestFailures.has(cause, CertificateException.class);
        if (everConnected && temporary) {
            tellStale(String.valueOf(cause.getMessage()));
            after(pause, () -> connect(Math.min(2 * pause, LONGEST_PAUSE_MILLIS)));
        } else {
            ended.completeExceptionally(cause);
        }
    }

    /** Synchronized, so that an event of a connection that has ended cannot follow the news of that end. */
    private synchronized void tellStale(String cause) {
        stale.accept(cause);
    }

    private synchronized void tell(Attempt from, String event, byte[] data) {
        if (from.over.isDone()) {
            return;
        }
        if (event.equals(EventParser.UNNAMED)) {
            watcher.accept(data);
        } else if (event.equals("stale")) {
            stale.accept(RequestFailures.detail(data));
        }
    }

    private void disconnect() {
        Attempt attempt = current;
        if (attempt != null) {
            attempt.disconnect();
        }
    }

    private static void after(long millis, Runnable task) {
        CompletableFuture.delayedExecutor(millis, TimeUnit.MILLISECONDS).execute(task);
    }

    /** One connection. */
    private final class Attempt implements Flow.Subscriber<List<ByteBuffer>> {

        final CompletableFuture<StillframeException> over = new CompletableFuture<>();
        volatile boolean connected;
        private volatile long heardAt = System.nanoTime();
        private final EventParser parser = new EventParser(MAX_EVENT_BYTES, (event, data) -> tell(this, event, data));

        BodySubscriber<byte[]> body(HttpResponse.ResponseInfo head) {
            String type = head.headers().firstValue("content-type").orElse("");
            if (head.statusCode() != 200 || !type.startsWith("text/event-stream")) {
                return new BoundedBody(MAX_REFUSAL_BYTES);
            }
            connected = true;
            everConnected = true;
            return BodySubscribers.fromSubscriber(this, self -> new byte[0]);
        }

        @Override
        public void onSubscribe(Flow.Subscription subscription) {
            var unused = over.thenRun(subscription::cancel);
            subscription.request(Long.MAX_VALUE);
            after(SILENCE_MILLIS, this::checkForSilence);
        }

        @Override
        public void onNext(List<ByteBuffer> buffers) {
            heardAt = System.nanoTime();
            try {
                buffers.forEach(parser::accept);
            } catch (RuntimeException | OutOfMemoryError e) {
                ended.completeExceptionally(e);
            }
        }

        @Override
        public void onError(Throwable failure) {
            disconnect();
        }

        @Override
        public void onComplete() {
            disconnect();
        }

        private void checkForSilence() {
            long left = SILENCE_MILLIS - TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - heardAt);
            if (left > 0 && !over.isDone()) {
                after(left, this::checkForSilence);
            } else {
                disconnect();
            }
        }

        void disconnect() {
            over.complete(new StillframeException(Reason.UNAVAILABLE, "the connection to " + url + " ended"));
        }
    }
}
