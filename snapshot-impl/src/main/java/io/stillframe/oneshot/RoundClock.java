package io.stillframe.oneshot;

import java.time.Instant;

/** The time and the timer of a {@link Participant}. Tests use one that advances only when they tell it to. */
interface RoundClock {
    Instant now();

    /** Monotonic time, as {@link System#nanoTime()} gives it. */
    long nanos();

    /** Runs a task once {@link #nanos()} has reached a time. Tasks run one at a time. */
    void runAt(long nanos, Runnable task);

    /** Drops the tasks that have not run. */
    void stop();
}
