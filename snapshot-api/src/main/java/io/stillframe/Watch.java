package io.stillframe;

import java.util.concurrent.CompletableFuture;

/** A running {@link Stillframe#watch(String, Class, java.util.function.Consumer) watch}. */
public interface Watch extends AutoCloseable {
    /**
     * Completes when the watch is over: normally if it was closed, otherwise with what the watcher threw or with a {@link
     * StillframeException}, such as for a bad name, a wrong token, or an embedded member that has stopped.
     */
    CompletableFuture<Void> ended();

    /** Ends the watch. It does not wait for a call of the watcher that is still running. */
    @Override
    void close();
}
