package io.stillframe.server.internal.cli;

import io.stillframe.internal.epoch.Status;
import io.stillframe.internal.node.Node;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;

/** The periodic work of a member that has its JVM to itself, on a thread that may block. */
final class Upkeep implements AutoCloseable {
    private static final System.Logger LOG = System.getLogger(Upkeep.class.getName());

    private final ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(task -> {
        Thread thread = new Thread(task, "stillframe-upkeep");
        thread.setDaemon(true);
        return thread;
    });

    void releaseMemoryOf(Node node) {
        MemoryRelease release = new MemoryRelease(System::nanoTime, JvmMemory::shrink);
        every(Duration.ofSeconds(1), "release memory", () -> {
            // A member that is stopping, or too busy to answer, is asked again later.
            Status status = node.status()
                    .copy()
                    .orTimeout(10, TimeUnit.SECONDS)
                    .exceptionally(failure -> null)
                    .join();
            if (status != null) {
                release.observe(status.peers().stream()
                        .mapToLong(Status.Peer::stateBytes)
                        .sum());
            }
        });
    }

    void watch(CertificateWatch certificate) {
        every(Duration.ofHours(1), "check the certificate", () -> certificate.check(Instant.now()));
    }

    @Override
    public void close() {
        timer.shutdown();
    }

    private void every(Duration period, String what, Runnable task) {
        Runnable guarded = () -> {
            try {
                task.run();
            } catch (RuntimeException e) {
                LOG.log(System.Logger.Level.WARNING, "cannot " + what, e);
            }
        };
        var unused = timer.scheduleWithFixedDelay(guarded, 0, period.toMillis(), TimeUnit.MILLISECONDS);
    }
}
