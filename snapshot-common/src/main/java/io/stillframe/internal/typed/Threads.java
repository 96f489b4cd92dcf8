package io.stillframe.internal.typed;

import java.util.concurrent.Executor;
import java.util.concurrent.Executors;
import java.util.concurrent.ForkJoinPool;

/** Where users' code runs, so that it never delays a member. All are daemon threads that end when idle. */
public final class Threads {
    /** Completes futures. A fork-join pool adds a thread when a callback joins another future. */
    public static final Executor RESULTS = new ForkJoinPool(
            Math.max(4, Runtime.getRuntime().availableProcessors()),
            ForkJoinPool.defaultForkJoinWorkerThreadFactory,
            null,
            true);

    /** Calls watchers, which may block: at most one thread for each watch. */
    public static final Executor WATCHERS = Executors.newCachedThreadPool(task -> {
        Thread thread = new Thread(task, "stillframe-watcher");
        thread.setDaemon(true);
        return thread;
    });

    private Threads() {}
}
