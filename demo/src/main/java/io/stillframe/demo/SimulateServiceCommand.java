package io.stillframe.demo;

import static io.stillframe.server.internal.cli.CliConventions.require;

import io.stillframe.agreement.Algorithm;
import io.stillframe.demo.local.Progress;
import io.stillframe.internal.simulation.EpochCost;
import io.stillframe.internal.simulation.Simulation;
import io.stillframe.server.internal.cli.Table;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.Callable;
import java.util.stream.LongStream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code stillframe simulate-service}. */
@Command(
        description = "Runs whole simulated clusters through seeded faults and rogues, and checks every promise.",
        footer = {
            "",
            "Exits with 1 if a seed fails, and says how to replay it. Examples:",
            "  stillframe simulate-service --runs 1000",
            "  stillframe simulate-service --members 7 --seed 42 --trace",
            "  stillframe simulate-service --members 4,10,31 --traffic"
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class SimulateServiceCommand implements Callable<Integer> {
    private static final int DEFAULT_RUNS = 100;
    private static final int MOST_MEMBERS = 100;
    /** All the members' inboxes are in one heap, and the full rounds of a hundred overflow it. */
    private static final int MOST_FOR_FULL_ROUNDS = 32;

    @Spec
    private CommandSpec spec;

    @Option(names = "--members", paramLabel = "N", split = ",", description = "The cluster sizes (default: 4,7).")
    private List<Integer> sizes = List.of(4, 7);

    @Option(names = "--runs", paramLabel = "R", description = "Seeds for each size (default: 100).")
    private @Nullable Integer runs;

    @Option(names = "--seed", paramLabel = "S", description = "The first run's seed; the next has S + 1 (default: 0).")
    private long seed;

    @Option(names = "--trace", description = "Print every event of one seed.")
    private boolean trace;

    @Option(names = "--traffic", description = "Instead, count what one epoch sends; full rounds for up to 32 members.")
    private boolean traffic;

    @Option(names = "--json", description = "Print JSON.")
    private boolean json;

    @Override
    public Integer call() {
        int each = Objects.requireNonNullElse(runs, trace ? 1 : DEFAULT_RUNS);
        sizes.forEach(n -> require(
                spec, n >= 1 && n <= MOST_MEMBERS, "--members must be from 1 to " + MOST_MEMBERS + ", not " + n));
        require(spec, each >= 1, "--runs must be at least 1, not " + each);
        require(
                spec,
                !trace || (each == 1 && !json),
                "--trace prints one run as text, so it goes with neither --json nor --runs");
        require(spec, !traffic || (!trace && runs == null), "--traffic goes with neither --trace nor --runs");
        PrintWriter out = spec.commandLine().getOut();
        if (traffic) {
            printTraffic(out);
            return ExitCode.OK;
        }
        SeedReport report = new SeedReport();
        try (Progress progress = new Progress(spec.commandLine().getErr())) {
            for (int n : sizes) {
                LongStream.range(0, each).parallel().forEach(run -> {
                    var outcome = Simulation.run(n, seed + run, trace ? out::println : null);
                    synchronized (report) {
                        report.add(outcome);
                        if (!trace) {
                            progress.show(report.progress((long) each * sizes.size()));
                        }
                    }
                });
            }
        }
        if (json) {
            out.println(report.json().encode());
        } else {
            report.print(out);
        }
        return report.failures() == 0 ? ExitCode.OK : ExitCode.SOFTWARE;
    }

    private void printTraffic(PrintWriter out) {
        Table table = new Table("members", "path", "rounds", "frames", "bytes");
        JsonArray rows = new JsonArray();
        try (Progress progress = new Progress(spec.commandLine().getErr())) {
            for (int n : sizes) {
                Map<String, EpochCost> costs = new LinkedHashMap<>();
                // The fast path is the same under every algorithm.
                costs.put("fast", EpochCost.measure(n, Algorithm.LOG_F, false));
                for (Algorithm algorithm : n <= MOST_FOR_FULL_ROUNDS ? Algorithm.values() : new Algorithm[0]) {
                    progress.show(n + " members, " + algorithm);
                    costs.put(algorithm.toString(), EpochCost.measure(n, algorithm, true));
                }
                costs.forEach((path, cost) -> {
                    table.row(n, path, cost.rounds(), cost.frames(), cost.bytes());
                    rows.add(JsonObject.of("members", n, "path", path)
                            .put("rounds", cost.rounds())
                            .put("frames", cost.frames())
                            .put("bytes", cost.bytes()));
                });
            }
        }
        if (json) {
            out.println(JsonObject.of("epochs", rows).encode());
        } else {
            out.println("One epoch in which every member writes " + EpochCost.VALUE_BYTES + " bytes:");
            table.print(out);
        }
    }
}
