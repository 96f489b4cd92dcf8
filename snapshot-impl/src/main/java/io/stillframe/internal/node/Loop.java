package io.stillframe.internal.node;

/** The one thread that a member runs on, such as a Vert.x event loop. */
public interface Loop {
    /** Whether the caller is on that thread. */
    boolean inside();

    /** Runs a task there, after those given before. Any thread may call it. */
    void execute(Runnable task);

    /** Runs a task there after a delay. Any thread may call it. */
    void schedule(long delayNanos, Runnable task);
}
