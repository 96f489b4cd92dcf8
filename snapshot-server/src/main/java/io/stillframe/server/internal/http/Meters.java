package io.stillframe.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.prometheus.metrics.model.snapshots.ClassicHistogramBuckets;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.HistogramSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.stillframe.internal.epoch.Status;
import io.stillframe.internal.epoch.Status.Health;
import io.stillframe.internal.epoch.Status.Peer;
import io.stillframe.internal.epoch.Status.Totals;
import io.stillframe.internal.json.Spelling;
import io.stillframe.internal.shares.HoldReason;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.server.internal.http.Metrics.MeasuredRequest;
import io.stillframe.server.internal.http.Metrics.Sample;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.DoubleSupplier;
import org.jspecify.annotations.Nullable;

/** The Micrometer meters. All are read from a sample at each scrape. */
final class Meters {
    private static final String LATENCY = "From a request's first line to its successful answer";

    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private Map<MeasuredRequest, RequestCounts.Counted> requests = Map.of();
    private @Nullable Sample sample;

    Meters(int members) {
        // Micrometer cannot report a histogram that was counted elsewhere, but the Prometheus client below it can.
        registry.getPrometheusRegistry().register(this::latencies);
        registry.getPrometheusRegistry().register(this::failures);
        for (MeasuredRequest operation : MeasuredRequest.values()) {
            gauge(
                    "request.seconds.max",
                    LATENCY,
                    () -> Objects.requireNonNull(requests.get(operation)).longest(),
                    "operation",
                    Spelling.of(operation));
        }
        String epochs = "Epochs, by how they ended";
        counter("epochs", epochs, () -> totals().fastEpochs(), "path", "fast");
        counter("epochs", epochs, () -> totals().fullEpochs(), "path", "full");
        counter("epochs", epochs, () -> totals().abandonedEpochs(), "path", "abandoned");
        counter("offers", "Views certified between epochs, in one round trip", () -> totals().offers());
        counter("rounds", "Rounds in all epochs", () -> totals().rounds());
        counter("sent.bytes", "Bytes sent to other members", () -> totals().bytesSent());
        counter("fetched.bytes", "Bytes of state fetched to catch up", () -> totals().bytesFetched());
        counter("rejected.frames", "Frames that failed authentication", () -> totals().rejectedFrames());
        counter("disk.syncs", "Synced writes", () -> totals().syncs());
        counter(
                "disk.sync.seconds",
                "Time in synced writes",
                () -> totals().syncTime().toNanos() / 1e9);
        gauge("disk.failing", "1 while the disk refuses writes", () -> status().diskError() == null ? 0 : 1);
        gauge("recovering", "1 while a lost disk is being rebuilt", () -> status().recovering() ? 1 : 0);
        gauge(
                "delta.seconds",
                "The bound on one delay that is now in use",
                () -> status().delta().toNanos() / 1e9);
        gauge("frame.format", "The format of this member's frames", () -> Cluster.FRAME_FORMAT);
        gauge(
                "can.lose",
                "How many more members can be lost; negative while there is no quorum",
                () -> status().canLose());
        gauge("waiting", "Operations not yet answered", () -> status().waiting());
        gauge(
                "equivocators",
                "Members proved to have lied",
                () -> status().equivocations().size());
        gauge("http.connections", "Open connections", () -> sample().connections());
        gauge("http.watches", "Open watches", () -> sample().watches());
        for (Health health : Health.values()) {
            gauge(
                    "members",
                    "Members, by their health as this member sees it",
                    () -> count(health),
                    "health",
                    Spelling.of(health));
        }
        for (int member = 0; member < members; member++) {
            describe(member);
        }
        new JvmMemoryMetrics().bindTo(registry);
    }

    private void describe(int member) {
        String[] tag = {"member", Integer.toString(member)};
        counter(
                "member.late",
                "Times that a member was no longer waited for",
                () -> peer(member).timesLate(),
                tag);
        gauge(
                "member.state.bytes",
                "What a member has used of its quota",
                () -> peer(member).stateBytes(),
                tag);
        counter(
                "member.work.seconds",
                "An estimate of the work that a member has caused here",
                () -> StatusDocument.workTime(peer(member)).toNanos() / 1e9,
                tag);
        gauge(
                "member.other.format",
                "A member's frame format while it differs from this member's, and otherwise 0",
                () -> Objects.requireNonNullElse(peer(member).otherFormat(), 0),
                tag);
        for (HoldReason reason : HoldReason.values()) {
            gauge(
                    "member.held.back",
                    "1 while a member is slowed down for this reason, so that the others get their share",
                    () -> peer(member).heldBack().contains(reason) ? 1 : 0,
                    "member",
                    Integer.toString(member),
                    "reason",
                    Spelling.of(reason));
        }
    }

    private HistogramSnapshot latencies() {
        HistogramSnapshot.Builder all =
                HistogramSnapshot.builder().name("stillframe_request_seconds").help(LATENCY);
        requests.forEach((operation, counted) -> all.dataPoint(HistogramSnapshot.HistogramDataPointSnapshot.builder()
                .labels(Labels.of("operation", Spelling.of(operation)))
                .classicHistogramBuckets(ClassicHistogramBuckets.of(
                        List.copyOf(counted.buckets().keySet()),
                        List.copyOf(counted.buckets().values())))
                .sum(counted.sum())
                .build()));
        return all.build();
    }

    private CounterSnapshot failures() {
        CounterSnapshot.Builder all =
                CounterSnapshot.builder().name("stillframe_failures").help("Operations that did not succeed");
        requests.forEach((operation, counted) -> counted.failures()
                .forEach((status, count) -> all.dataPoint(CounterSnapshot.CounterDataPointSnapshot.builder()
                        .labels(Labels.of("operation", Spelling.of(operation), "status", status.toString()))
                        .value(count.doubleValue())
                        .build())));
        return all.build();
    }

    synchronized ResponseBody scrape(Sample now, Map<MeasuredRequest, RequestCounts.Counted> counted) {
        requests = counted;
        sample = now;
        return ResponseBody.of(registry.scrape().getBytes(UTF_8));
    }

    private void counter(String name, String help, DoubleSupplier value, String... tags) {
        FunctionCounter.builder("stillframe." + name, this, self -> value.getAsDouble())
                .description(help)
                .tags(tags)
                .register(registry);
    }

    private void gauge(String name, String help, DoubleSupplier value, String... tags) {
        Gauge.builder("stillframe." + name, this, self -> value.getAsDouble())
                .description(help)
                .tags(tags)
                .register(registry);
    }

    private double count(Health health) {
        return (double) status().peers().stream()
                .filter(peer -> peer.health() == health)
                .count();
    }

    private Peer peer(int member) {
        return status().peers().get(member);
    }

    private Totals totals() {
        return status().totals();
    }

    private Status status() {
        return sample().status();
    }

    private Sample sample() {
        return Objects.requireNonNull(sample);
    }
}
