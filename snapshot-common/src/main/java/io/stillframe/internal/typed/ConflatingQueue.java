package io.stillframe.internal.typed;

import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A queue of one: hands items to a consumer in order, and drops an item if a newer one arrives while the consumer is
 * busy.
 */
public final class ConflatingQueue<T> implements Consumer<T> {
    private final Executor executor;
    private final Consumer<T> consumer;
    private @Nullable T waiting;
    private boolean busy;

    /** The consumer must not throw. */
    public ConflatingQueue(Executor executor, Consumer<T> consumer) {
        this.executor = executor;
        this.consumer = consumer;
    }

    @Override
    public synchronized void accept(T item) {
        waiting = item;
        if (!busy) {
            busy = true;
            executor.execute(this::drain);
        }
    }

    private void drain() {
        for (T item = take(); item != null; item = take()) {
            consumer.accept(item);
        }
    }

    private synchronized @Nullable T take() {
        T item = waiting;
        waiting = null;
        busy = item != null;
        return item;
    }
}
