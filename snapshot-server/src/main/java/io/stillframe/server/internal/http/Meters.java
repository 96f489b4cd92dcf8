package io.stillframe.server.internal.http;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Timer;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.stillframe.internal.epoch.Status;
import io.stillframe.internal.epoch.Status.Health;
import io.stillframe.internal.epoch.Status.Peer;
import io.stillframe.internal.epoch.Status.Totals;
import io.stillframe.internal.json.Spelling;
import io.stillframe.internal.shares.HoldReason;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.server.internal.http.Metrics.MeasuredRequest;
import io.stillframe.server.internal.http.Metrics.Sample;
import java.time.Duration;
import java.util.EnumMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.function.DoubleSupplier;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;

/** The Micrometer meters. Only latency is recorded as it happens; the rest is read from a sample at each scrape. */
final class Meters {
    private static final Duration[] BUCKETS = LongStream.of(
                    250, 500, 1000, 2500, 5000, 10_000, 25_000, 50_000, 100_000, 250_000, 1_000_000, 5_000_000)
            .mapToObj(micros -> Duration.ofNanos(micros * 1000))
            .toArray(Duration[]::new);

    private final PrometheusMeterRegistry registry = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    private final Map<MeasuredRequest, Timer> latency = new EnumMap<>(MeasuredRequest.class);
    private @Nullable Sample sample;

    Meters(int members) {
        for (MeasuredRequest operation : MeasuredRequest.values()) {
            Timer.Builder timer = Timer.builder("stillframe.request")
                    .description("From a request's first line to its successful answer")
                    .tag("operation", Spelling.of(operation));
            latency.put(operation, timer.serviceLevelObjectives(BUCKETS).register(registry));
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

    void record(MeasuredRequest operation, int status, long nanos) {
        if (status == 200) {
            Objects.requireNonNull(latency.get(operation)).record(nanos, TimeUnit.NANOSECONDS);
        } else {
            Counter.builder("stillframe.failures")
                    .description("Operations that did not succeed")
                    .tags("operation", Spelling.of(operation), "status", Integer.toString(status))
                    .register(registry)
                    .increment();
        }
    }

    synchronized ResponseBody scrape(Sample now) {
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
