package io.stillframe.vertx.internal.bus;

import io.netty.channel.EventLoop;
import io.stillframe.internal.node.Loop;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.MessageConsumer;
import io.vertx.core.eventbus.impl.MessageConsumerImpl;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.internal.VertxInternal;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.ObjIntConsumer;

/**
 * A Vert.x event loop as a member's thread. Its context belongs to no verticle, so undeploying one does not disconnect
 * the member while its last operations finish.
 */
public final class ContextLoop implements Loop {
    private final ContextInternal context;
    private final EventLoop thread;

    private ContextLoop(ContextInternal context) {
        this.context = context;
        this.thread = context.nettyEventLoop();
    }

    /** The event loop that goes with the calling thread. Two calls from one thread or verticle give the same. */
    public static ContextLoop current(Vertx vertx) {
        VertxInternal owner = (VertxInternal) vertx;
        return new ContextLoop(
                VertxVersions.contextOn(owner, owner.getOrCreateContext().nettyEventLoop()));
    }

    public Context context() {
        return context;
    }

    /** A consumer whose handler runs on this loop, whichever thread asks for it. */
    <T> MessageConsumer<T> consumer(String address) {
        ContextInternal previous = context.beginDispatch();
        try {
            // Not through VertxInternal, whose return type differs between versions.
            MessageConsumer<T> consumer = context().owner().eventBus().consumer(address);
            if (consumer instanceof MessageConsumerImpl<T> ordinary) {
                // Otherwise closing would log a warning for each frame that was on its way.
                ordinary.discardHandler(message -> {});
            }
            return consumer;
        } finally {
            context.endDispatch(previous);
        }
    }

    /** Wraps a receiver that is called on this loop's thread, so that it runs on this context as a consumer does. */
    ObjIntConsumer<byte[]> onContext(ObjIntConsumer<byte[]> receiver) {
        return (frame, link) -> {
            ContextInternal previous = context.beginDispatch();
            try {
                receiver.accept(frame, link);
            } catch (RuntimeException | Error e) {
                context.reportException(e);
            } finally {
                context.endDispatch(previous);
            }
        };
    }

    @Override
    public boolean inside() {
        return thread.inEventLoop();
    }

    @Override
    public void execute(Runnable task) {
        try {
            thread.execute(() -> context.dispatch(task));
        } catch (RejectedExecutionException closed) {
            // A frame or a timer that arrives after Vert.x has closed is dropped.
        }
    }

    /** Runs a task at once if the caller is on this loop, and otherwise soon. */
    void run(Runnable task) {
        if (inside()) {
            task.run();
        } else {
            execute(task);
        }
    }

    /** Vert.x's own timers count whole milliseconds, and a round often takes less than one. */
    @Override
    public void schedule(long delayNanos, Runnable task) {
        try {
            var unused = thread.schedule(() -> context.dispatch(task), delayNanos, TimeUnit.NANOSECONDS);
        } catch (RejectedExecutionException closed) {
            // As above.
        }
    }
}
