package io.stillframe.oneshot;

import java.time.Instant;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** Real time, with one daemon thread for the tasks. */
final class SystemRoundClock implements RoundClock {
    private final ScheduledThreadPoolExecutor timer;

    SystemRoundClock(int member) {
        timer = new ScheduledThreadPoolExecutor(1, task -> {
            Thread thread = new Thread(task, "stillframe-one-shot-" + member);
            thread.setDaemon(true);
            return thread;
        });
    }

    @Override
    public Instant now() {
        return Instant.now();
    }

    @Override
    public long nanos() {
        return System.nanoTime();
    }

    @Override
    public void runAt(long nanos, Runnable task) {
        var unused = timer.schedule(task, nanos - System.nanoTime(), TimeUnit.NANOSECONDS);
    }

    @Override
    public void stop() {
        timer.shutdownNow();
    }
}
