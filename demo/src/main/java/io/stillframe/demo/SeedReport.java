package io.stillframe.demo;

import io.stillframe.internal.simulation.SeedResult;
import io.stillframe.server.internal.cli.Table;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.Comparator;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeMap;
import java.util.TreeSet;

/** Summarises the seeds of {@code simulate-service}, in whatever order they end. */
final class SeedReport {
    private static final int FAILURES_SHOWN = 5;

    /** The seeds of one cluster size. */
    private static final class SizeTotals {
        long seeds;
        long faults;
        long operations;
        long calms;
        long slowestMillis;
        long failures;
        double mostQuotas;
    }

    private final Map<Integer, SizeTotals> bySize = new TreeMap<>();
    private final NavigableSet<SeedResult> firstFailures =
            new TreeSet<>(Comparator.comparingInt(SeedResult::members).thenComparingLong(SeedResult::seed));

    void add(SeedResult outcome) {
        SizeTotals totals = bySize.computeIfAbsent(outcome.members(), n -> new SizeTotals());
        totals.seeds++;
        totals.faults += outcome.faults();
        totals.operations += outcome.operations();
        totals.mostQuotas = Math.max(totals.mostQuotas, Math.ceil(10 * outcome.mostQuotasInMemory()) / 10);
        Duration slowest = outcome.slowestInCalm();
        if (slowest != null) {
            totals.calms++;
            totals.slowestMillis = Math.max(totals.slowestMillis, slowest.toMillis());
        }
        if (outcome.failure() != null) {
            totals.failures++;
            firstFailures.add(outcome);
            if (firstFailures.size() > FAILURES_SHOWN) {
                firstFailures.pollLast();
            }
        }
    }

    long failures() {
        return bySize.values().stream().mapToLong(totals -> totals.failures).sum();
    }

    String progress(long total) {
        long done = bySize.values().stream().mapToLong(totals -> totals.seeds).sum();
        return "seed " + done + " of " + total + ", " + failures() + " failed";
    }

    void print(PrintWriter out) {
        firstFailures.forEach(failed -> out.println(failed.report() + System.lineSeparator()));
        Table table = new Table(
                "members",
                "seeds",
                "faults",
                "operations",
                "calms",
                "slowest in a calm (ms)",
                "violations",
                "most memory (quotas)");
        bySize.forEach((n, totals) -> table.row(
                n,
                totals.seeds,
                totals.faults,
                totals.operations,
                totals.calms,
                totals.slowestMillis,
                totals.failures,
                totals.mostQuotas));
        table.print(out);
    }

    JsonObject json() {
        JsonArray sizes = new JsonArray();
        bySize.forEach((n, totals) -> sizes.add(JsonObject.of("members", n, "seeds", totals.seeds)
                .put("faults", totals.faults)
                .put("operations", totals.operations)
                .put("calms", totals.calms)
                .put("slowestInCalmMillis", totals.slowestMillis)
                .put("violations", totals.failures)
                .put("mostMemoryQuotas", totals.mostQuotas)));
        JsonArray failures = new JsonArray();
        firstFailures.forEach(failed -> failures.add(
                JsonObject.of("members", failed.members(), "seed", failed.seed(), "report", failed.report())));
        return JsonObject.of("violations", failures(), "sizes", sizes, "firstFailures", failures);
    }
}
