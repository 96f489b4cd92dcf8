package io.stillframe.server.internal.http;

import io.stillframe.internal.epoch.Status;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/**
 * What {@code /metrics} reports. Micrometer takes a while to load, so that begins with the first operation, on another
 * thread, and what is measured meanwhile waits for it.
 */
final class Metrics {
    /** The requests whose latency is measured. */
    enum MeasuredRequest {
        UPDATE,
        DELETE,
        BATCH,
        SCAN,
        SCAN_MANY
    }

    /** The state of the member and its server at one moment. */
    record Sample(Status status, int connections, int watches) {}

    private final int members;
    private final Executor worker;
    private @Nullable CompletableFuture<Meters> meters;

    Metrics(int members, Executor worker) {
        this.members = members;
        this.worker = worker;
    }

    void record(MeasuredRequest operation, int status, long nanos) {
        var unused = meters().thenAccept(loaded -> loaded.record(operation, status, nanos));
    }

    /** The text that Prometheus reads. */
    CompletableFuture<ResponseBody> scrape(Sample sample) {
        return meters().thenApplyAsync(loaded -> loaded.scrape(sample), worker);
    }

    private CompletableFuture<Meters> meters() {
        if (meters == null) {
            meters = CompletableFuture.supplyAsync(() -> new Meters(members), worker);
        }
        return meters;
    }
}
