package io.stillframe.client.internal;

import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Reason;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Lets a bounded number of requests run at once, as each takes a connection, and a bounded number wait. */
final class RequestLimiter {
    private static final int RUNNING = 128;
    private static final int WAITING = 100_000;

    private final Queue<CompletableFuture<Void>> waiting = new ArrayDeque<>();
    private int running;

    /** Starts a request when a permit is free, or fails it without sending if that takes too long. */
    <T> CompletableFuture<T> submit(Duration timeout, Supplier<CompletableFuture<T>> request) {
        CompletableFuture<T> result = new CompletableFuture<>();
        var unused = acquire(timeout).whenComplete((granted, refused) -> {
            if (refused != null) {
                result.completeExceptionally(
                        new StillframeException(Reason.OVERLOADED, "too many of this client's requests are waiting"));
                return;
            }
            var unusedToo = request.get().whenComplete((value, failure) -> {
                release();
                if (failure == null) {
                    result.complete(value);
                } else {
                    result.completeExceptionally(failure);
                }
            });
        });
        return result;
    }

    private synchronized CompletableFuture<Void> acquire(Duration timeout) {
        if (running < RUNNING) {
            running++;
            return CompletableFuture.completedFuture(null);
        }
        if (waiting.size() == WAITING) {
            return CompletableFuture.failedFuture(new TimeoutException());
        }
        CompletableFuture<Void> permit = new CompletableFuture<>();
        waiting.add(permit);
        return permit.orTimeout(timeout.toMillis(), TimeUnit.MILLISECONDS);
    }

    /** Passes a permit to the first request that is still waiting. */
    private void release() {
        CompletableFuture<Void> next = next();
        while (next != null && !next.complete(null)) {
            next = next();
        }
    }

    private synchronized @Nullable CompletableFuture<Void> next() {
        if (waiting.isEmpty()) {
            running--;
        }
        return waiting.poll();
    }
}
