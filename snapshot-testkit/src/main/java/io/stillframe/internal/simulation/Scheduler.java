package io.stillframe.internal.simulation;

import io.stillframe.internal.node.Loop;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.BooleanSupplier;

/** Simulated time, in nanoseconds. Tasks run in the order of their times, and then in the order they were given. */
final class Scheduler implements Loop {
    static final long MICROSECOND = 1000;
    static final long MILLISECOND = 1000 * MICROSECOND;
    static final long SECOND = 1000 * MILLISECOND;

    /** Far more than any run needs; reaching it means that members never stop sending. */
    private static final long MOST_TASKS = 20_000_000;

    private record Task(long at, long number, Runnable action) implements Comparable<Task> {
        @Override
        public int compareTo(Task other) {
            return at != other.at ? Long.compare(at, other.at) : Long.compare(number, other.number);
        }
    }

    private final Queue<Task> tasks = new PriorityQueue<>();
    private long now;
    private long given;

    long now() {
        return now;
    }

    @Override
    public boolean inside() {
        return true;
    }

    @Override
    public void execute(Runnable task) {
        schedule(0, task);
    }

    @Override
    public void schedule(long delayNanos, Runnable task) {
        if (++given > MOST_TASKS) {
            throw new SimulationFailure("The run has not ended after " + MOST_TASKS + " events.");
        }
        tasks.add(new Task(now + delayNanos, given, task));
    }

    void runFor(long nanos) {
        runUntil(() -> false, nanos);
    }

    /** Runs until something holds, but no longer than a limit, and says whether it does. */
    boolean runUntil(BooleanSupplier done, long limitNanos) {
        long end = now + limitNanos;
        while (!done.getAsBoolean()) {
            if (tasks.isEmpty() || tasks.element().at() > end) {
                now = end;
                return false;
            }
            Task task = tasks.remove();
            now = task.at();
            task.action().run();
        }
        return true;
    }
}
