package io.stillframe.demo;

import io.stillframe.internal.simulation.Outcome;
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

/** Sums up the seeds of {@code simulate-service}, in whatever order they end. */
final class SeedReport {
    private static final int FAILURES_SHOWN = 5;

    /** The seeds of one cluster size. */
    private static final class Tally {
        long seeds;
        long faults;
        long operations;
        long calms;
        long slowestMillis;
        long failures;
    }

    private final Map<Integer, Tally> tallies = new TreeMap<>();
    private final NavigableSet<Outcome> firstFailures =
            new TreeSet<>(Comparator.comparingInt(Outcome::members).thenComparingLong(Outcome::seed));

    void add(Outcome outcome) {
        Tally tally = tallies.computeIfAbsent(outcome.members(), n -> new Tally());
        tally.seeds++;
        tally.faults += outcome.faults();
        tally.operations += outcome.operations();
        Duration slowest = outcome.slowestInCalm();
        if (slowest != null) {
            tally.calms++;
            tally.slowestMillis = Math.max(tally.slowestMillis, slowest.toMillis());
        }
        if (outcome.failure() != null) {
            tally.failures++;
            firstFailures.add(outcome);
            if (firstFailures.size() > FAILURES_SHOWN) {
                firstFailures.pollLast();
            }
        }
    }

    long failures() {
        return tallies.values().stream().mapToLong(tally -> tally.failures).sum();
    }

    String progress(long total) {
        long done = tallies.values().stream().mapToLong(tally -> tally.seeds).sum();
        return "seed " + done + " of " + total + ", " + failures() + " failed";
    }

    void print(PrintWriter out) {
        firstFailures.forEach(failed -> out.println(failed.report() + System.lineSeparator()));
        Table table =
                new Table("members", "seeds", "faults", "operations", "calms", "slowest in a calm (ms)", "violations");
        tallies.forEach((n, tally) -> table.row(
                n, tally.seeds, tally.faults, tally.operations, tally.calms, tally.slowestMillis, tally.failures));
        table.print(out);
    }

    JsonObject json() {
        JsonArray sizes = new JsonArray();
        tallies.forEach((n, tally) -> sizes.add(JsonObject.of("members", n, "seeds", tally.seeds)
                .put("faults", tally.faults)
                .put("operations", tally.operations)
                .put("calms", tally.calms)
                .put("slowestInCalmMillis", tally.slowestMillis)
                .put("violations", tally.failures)));
        JsonArray failures = new JsonArray();
        firstFailures.forEach(failed -> failures.add(
                JsonObject.of("members", failed.members(), "seed", failed.seed(), "report", failed.report())));
        return JsonObject.of("violations", failures(), "sizes", sizes, "firstFailures", failures);
    }
}
