package io.stillframe;

import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** A running {@link Stillframe#watch(String, Class, Consumer) watch}. */
public interface Watch extends AutoCloseable {
    /**
     * Completes when the watch is over: normally if it was closed, otherwise with what the watcher threw or with a {@link
     * StillframeException}, such as for a bad name, a wrong token, or an embedded member that has stopped.
     */
    CompletableFuture<Void> ended();

    /**
     * Whether the watcher may be missing changes now, because the member has no quorum or the connection to it is broken.
     * When that is over the watcher is called, even if nothing changed.
     */
    default boolean isStale() {
        return false;
    }

    /**
     * Sets what is told the cause each time the watch becomes {@linkplain #isStale stale}, or soon if it is stale now. It
     * is called like the watcher: in order with it, and never at the same time.
     *
     * @return this watch
     */
    default Watch onStale(Consumer<String> listener) {
        return this;
    }

    /** Ends the watch. It does not wait for a call of the watcher that is still running. */
    @Override
    void close();
}
