package io.stillframe.server.internal.http;

import io.stillframe.internal.epoch.Status;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** What {@code /metrics} reports. Micrometer takes a while to load, so the first scrape does that, on another thread. */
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
    private final Map<MeasuredRequest, RequestCounts> requests = new EnumMap<>(MeasuredRequest.class);
    private @Nullable CompletableFuture<Meters> meters;

    Metrics(int members, Executor worker) {
        this.members = members;
        this.worker = worker;
        for (MeasuredRequest operation : MeasuredRequest.values()) {
            requests.put(operation, new RequestCounts(System.nanoTime()));
        }
    }

    void record(MeasuredRequest operation, int status, long nanos) {
        Objects.requireNonNull(requests.get(operation)).record(status, nanos);
    }

    void sweep() {
        long now = System.nanoTime();
        requests.values().forEach(counts -> counts.age(now));
    }

    /** The text that Prometheus reads. */
    CompletableFuture<ResponseBody> scrape(Sample sample) {
        if (meters == null) {
            meters = CompletableFuture.supplyAsync(() -> new Meters(members), worker);
        }
        Map<MeasuredRequest, RequestCounts.Counted> counted = new EnumMap<>(MeasuredRequest.class);
        requests.forEach((operation, counts) -> counted.put(operation, counts.read()));
        return meters.thenApplyAsync(loaded -> loaded.scrape(sample, counted), worker);
    }
}
