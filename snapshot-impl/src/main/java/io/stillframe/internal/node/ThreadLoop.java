package io.stillframe.internal.node;

import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** A loop on a thread of its own, for members that run without Vert.x. */
public final class ThreadLoop implements Loop, AutoCloseable {
    private final ScheduledThreadPoolExecutor executor;
    private volatile @Nullable Thread thread;

    public ThreadLoop(String name) {
        executor = new ScheduledThreadPoolExecutor(1, task -> {
            Thread created = new Thread(task, name);
            created.setDaemon(true);
            thread = created;
            return created;
        });
        executor.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    }

    @Override
    public boolean inside() {
        return Thread.currentThread().equals(thread);
    }

    @Override
    public void execute(Runnable task) {
        schedule(0, task);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Tasks report their own failures.
    public void schedule(long delayNanos, Runnable task) {
        try {
            executor.schedule(task, delayNanos, TimeUnit.NANOSECONDS);
        } catch (RejectedExecutionException closed) {
            // A frame or a timer that comes after the end is simply lost.
        }
    }

    /** Lets the tasks that are due run, and then ends the thread. */
    @Override
    public void close() {
        executor.shutdown();
    }
}
