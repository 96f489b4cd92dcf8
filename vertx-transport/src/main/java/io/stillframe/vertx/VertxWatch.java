package io.stillframe.vertx;

import io.stillframe.Watch;
import io.vertx.core.Closeable;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Handler;
import io.vertx.core.internal.ContextInternal;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * A {@link Watch} whose watcher runs on the context that began it. One call at a time waits on that context, and later
 * changes are merged meanwhile. The watch is closed when its verticle is undeployed, or Vert.x is closed.
 */
public final class VertxWatch implements AutoCloseable {
    private final Relay relay;
    private final Watch watch;

    private VertxWatch(Relay relay, Watch watch) {
        this.relay = relay;
        this.watch = watch;
    }

    @SuppressWarnings("deprecation") // What replaces addCloseHook is not in Vert.x 5.0.
    static <S> VertxWatch start(Context context, Handler<S> watcher, Function<Consumer<S>, Watch> begin) {
        Relay relay = new Relay(context);
        VertxWatch started = new VertxWatch(relay, begin.apply(relay.to(watcher)));
        // Vert.x has no public close hook. These two methods are the same from 5.0 to 5.2.
        ContextInternal owner = (ContextInternal) context;
        Closeable hook = done -> {
            started.close();
            done.succeed();
        };
        try {
            owner.addCloseHook(hook);
        } catch (IllegalStateException alreadyUndeployed) {
            started.close();
        }
        var unused = started.watch.ended().whenComplete((done, failure) -> {
            relay.close();
            owner.removeCloseHook(hook);
        });
        return started;
    }

    /** See {@link Watch#ended}. It completes on the caller's context. */
    public Future<Void> ended() {
        return VertxStillframe.on(relay.context.owner().getOrCreateContext(), watch.ended());
    }

    /** See {@link Watch#isStale}. */
    public boolean isStale() {
        return watch.isStale();
    }

    /** See {@link Watch#onStale}. The handler runs on the watcher's context. */
    public VertxWatch onStale(Handler<String> handler) {
        watch.onStale(relay.to(handler));
        return this;
    }

    /** Ends the watch. If this is called on the watcher's context, the watcher is not called again. */
    @Override
    public void close() {
        relay.close();
        watch.close();
    }

    /** Runs each call on a context, while the watch's own thread waits for it. */
    private static final class Relay {
        final Context context;
        private volatile boolean closed;
        private volatile CompletableFuture<Void> running = CompletableFuture.completedFuture(null);

        Relay(Context context) {
            this.context = context;
        }

        <S> Consumer<S> to(Handler<S> handler) {
            return item -> run(() -> handler.handle(item));
        }

        private void run(Runnable call) {
            CompletableFuture<Void> done = new CompletableFuture<>();
            running = done;
            if (closed) {
                return;
            }
            context.runOnContext(now -> {
                try {
                    if (!closed) {
                        call.run();
                    }
                    done.complete(null);
                } catch (Throwable e) {
                    done.completeExceptionally(e);
                }
            });
            Throwable thrown = done.handle((nothing, failure) -> failure).join();
            if (thrown instanceof Error error) {
                throw error;
            }
            if (thrown != null) {
                throw thrown instanceof RuntimeException unchecked ? unchecked : new CompletionException(thrown);
            }
        }

        void close() {
            closed = true;
            running.complete(null);
        }
    }
}
