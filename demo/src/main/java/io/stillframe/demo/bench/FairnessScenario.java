package io.stillframe.demo.bench;

import io.stillframe.demo.bench.Workload.RequestType;
import io.stillframe.internal.trust.Limits;
import io.stillframe.server.internal.cli.Endpoint;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;

/** Measures what the first member's largest batches cost the other members' small writes, and each load alone. */
final class FairnessScenario {
    /** With two, the next batch is already waiting when one ends. */
    private static final int BATCH_CONNECTIONS_PER_MEMBER = 2;

    /** Long enough for the previous row's last batches to end. */
    private static final Duration BETWEEN_ROWS = Duration.ofSeconds(2);

    private final Bench bench;
    private final List<Endpoint> members;
    private final Duration settling;

    /** The two loads during one interval. A load that did not run has an empty sample. */
    private record LoadSamples(LatencySample small, LatencySample batches) {}

    FairnessScenario(Bench bench, List<Endpoint> members) {
        this.bench = bench;
        this.members = members;
        this.settling = Collections.min(List.of(BETWEEN_ROWS, bench.warmup()));
    }

    void run() throws IOException, InterruptedException {
        List<Endpoint> first = members.subList(0, 1);
        List<Endpoint> others = members.subList(1, members.size());
        // Batches come first, as the small load needs the longer warm-up and is measured next.
        measure("warming up", List.of(), first, bench.warmup().dividedBy(3));
        bench.warmUp(others, bench.workload()).close();

        LoadSamples alone = measure("small alone", others, List.of(), bench.duration());
        long errors = report("small alone", alone, alone)
                + row("small beside batches", others, first, alone)
                + row("batches alone, one member", List.of(), first, alone)
                + row("batches alone, all members", List.of(), members, alone);
        if (errors > 0) {
            throw new IOException(errors + " requests failed");
        }
    }

    private long row(String name, List<Endpoint> smallAt, List<Endpoint> batchesAt, LoadSamples alone)
            throws InterruptedException {
        return report(name, measure(name, smallAt, batchesAt, bench.duration()), alone);
    }

    private LoadSamples measure(String name, List<Endpoint> smallAt, List<Endpoint> batchesAt, Duration time)
            throws InterruptedException {
        // Four values and their names just fit in a batch.
        int valueSize = Limits.BATCH_BYTES / 4 - Workload.BATCH_NAME_BYTES;
        Workload large =
                new Workload(RequestType.BATCH, BATCH_CONNECTIONS_PER_MEMBER * batchesAt.size(), 1, valueSize, true);
        Workload little = smallAt.isEmpty() ? bench.workload().with(RequestType.UPDATE, 0) : bench.workload();
        try (LoadGenerator small = new LoadGenerator(bench.vertx(), smallAt.isEmpty() ? members : smallAt, little);
                LoadGenerator batches =
                        new LoadGenerator(bench.vertx(), batchesAt.isEmpty() ? members : batchesAt, large)) {
            Thread.sleep(settling.toMillis());
            small.sample();
            batches.sample();
            bench.progress().show(name);
            Thread.sleep(time.toMillis());
            return new LoadSamples(small.sample(), batches.sample());
        }
    }

    /** Returns how many requests failed. */
    private long report(String name, LoadSamples now, LoadSamples alone) {
        long errors = now.small().errors() + now.batches().errors();
        bench.report(new ResultRow()
                .put("load", name)
                .put("smallPerSecond", now.small().perSecond())
                .figure("smallRateRatio", now.small().rate() / alone.small().rate())
                .figure("smallP99Ms", now.small().millisAt(99))
                .figure(
                        "smallP99Ratio",
                        now.small().millisAt(99) / alone.small().millisAt(99))
                .figure("smallMaxMs", now.small().longestMillis())
                .figure("batchesPerSecond", now.batches().rate())
                .figure("batchMaxMs", now.batches().longestMillis())
                .put("errors", errors));
        return errors;
    }
}
