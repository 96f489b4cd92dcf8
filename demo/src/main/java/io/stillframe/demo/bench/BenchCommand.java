package io.stillframe.demo.bench;

import static io.stillframe.server.internal.cli.CliConventions.require;

import com.fasterxml.jackson.databind.node.POJONode;
import io.stillframe.demo.local.ClusterPlan;
import io.stillframe.demo.local.LocalCluster;
import io.stillframe.demo.local.LocalClusterOptions;
import io.stillframe.demo.local.Progress;
import io.stillframe.internal.json.Spelling;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.internal.trust.Limits;
import io.stillframe.server.internal.cli.ConnectionOptions;
import io.stillframe.server.internal.cli.Endpoint;
import io.stillframe.server.internal.cli.Table;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Callable;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code stillframe bench}. */
@Command(
        description = "Measures throughput and latency, on a local cluster of its own or on yours.",
        footer = {
            "",
            "Scenarios, each of which varies the workload that the options describe:",
            "  plain        just that workload (the default)",
            "  connections  updates and scans on 640, 64 and 1 connections",
            "  objects      100,000 objects (or --objects) against one, through one member and all",
            "  segments     latency, restart and recovery with up to 1,000,000 segments (or --preload)",
            "  large        values of 1 MiB",
            "  overload     4, 8 and 140 writers of 900 kB, at members whose deadline is 1s",
            "  proofs       scans with and without a proof, and the size of one",
            "  members      4, 7 and 10 (or --members), on the fast path and each algorithm's full rounds",
            "  stall        the longest request while each member in turn is paused, then killed",
            "  rogues       a mixed load through every correct member beside f rogues of each kind (30s each)",
            "  fairness     one member's 4 MiB batches against the other members' small writes",
            "  pause        a member paused for --duration (60s): its peers' memory, how soon it serves",
            "  soak         memory and disk through --duration (10m)",
            "  idle         processor use without clients, and how soon a restarted member is ready",
            "  startup      how long scan and the other short commands take, from start to exit",
            "",
            "rogues and fairness exit with 1 if a request fails.",
            "",
            "Examples:",
            "  stillframe bench --workload scan --connections 1",
            "  stillframe bench rogues --members 7 --behaviour hoard,flood --duration 60s",
            "  stillframe bench --url http://127.0.0.1:7400 --json"
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class BenchCommand implements Callable<Integer> {
    private static final int MANY_OBJECTS = 1000;

    enum BenchScenario {
        PLAIN,
        CONNECTIONS,
        OBJECTS,
        SEGMENTS,
        LARGE,
        OVERLOAD,
        PROOFS,
        MEMBERS,
        STALL,
        ROGUES,
        FAIRNESS,
        PAUSE,
        SOAK,
        IDLE,
        STARTUP;

        Duration usualDuration() {
            return switch (this) {
                case STALL, STARTUP -> Duration.ofSeconds(3);
                case ROGUES -> Duration.ofSeconds(30);
                case PAUSE -> Duration.ofSeconds(60);
                case SOAK -> Duration.ofMinutes(10);
                default -> Duration.ofSeconds(10);
            };
        }

        boolean loadsManyMembers() {
            return this == ROGUES || this == FAIRNESS;
        }

        boolean losesAMember() {
            return this == SEGMENTS || this == STALL || this == ROGUES || this == PAUSE;
        }

        @Override
        public String toString() {
            return Spelling.of(this);
        }
    }

    @Spec
    CommandSpec spec;

    @Parameters(paramLabel = "SCENARIO", arity = "0..1", description = "See below.")
    BenchScenario scenario = BenchScenario.PLAIN;

    @Option(
            names = "--workload",
            paramLabel = "W",
            description = "update, scan, proof, mixed or batch. Default: mostly update.")
    Workload.@Nullable RequestType kind;

    @Option(names = "--connections", paramLabel = "C", description = "Each waits for its answer. Default: 64.")
    int connections = 64;

    @Option(names = "--objects", paramLabel = "K", description = "How many objects share the load. Default: mostly 1.")
    @Nullable
    Integer objects;

    @Option(names = "--behaviour", paramLabel = "B", split = ",", description = "For rogues: only silent and these.")
    Set<Behaviour> behaviours = EnumSet.noneOf(Behaviour.class);

    @Option(names = "--value-size", paramLabel = "BYTES", description = "Default: 100.")
    int valueSize = 100;

    @Option(names = "--preload", paramLabel = "SEGMENTS", description = "Fills the cluster first. Default: 0.")
    int preload;

    @Option(names = "--all-members", description = "Shares the connections among the members. Default: the first.")
    boolean allMembers;

    @Option(
            names = "--idle",
            paramLabel = "TIME",
            description = "For rogues: how long they lie before the load starts. Default: 0s.")
    Duration idle = Duration.ZERO;

    @Option(names = "--warmup", paramLabel = "TIME", description = "Before each measurement. Default: 15s.")
    Duration warmup = Duration.ofSeconds(15);

    @Option(names = "--duration", paramLabel = "TIME", description = "Of each measurement. Default: mostly 10s.")
    @Nullable
    Duration duration;

    @Option(names = "--json", description = "Prints the rows as JSON.")
    boolean json;

    @Mixin
    LocalClusterOptions local;

    @Option(
            names = "--url",
            paramLabel = "URL",
            description = "A running member to use instead; repeatable. Its objects bench-* are overwritten.")
    List<String> urls = new ArrayList<>();

    @Mixin
    ConnectionOptions access;

    @Override
    public Integer call() throws IOException, InterruptedException {
        ClusterPlan plan = local.plan(ClusterPlan.ANY_PORTS, false);
        Duration time = Objects.requireNonNullElse(duration, scenario.usualDuration());
        checkOptions(plan, time);
        Workload workload = new Workload(
                Objects.requireNonNullElse(
                        kind,
                        scenario == BenchScenario.ROGUES ? Workload.RequestType.MIXED : Workload.RequestType.UPDATE),
                connections,
                Objects.requireNonNullElse(objects, scenario.loadsManyMembers() ? MANY_OBJECTS : 1),
                valueSize,
                allMembers || urls.size() > 1 || scenario.loadsManyMembers());
        // Print the rows measured so far, even after a failure or Ctrl-C.
        BlockingQueue<ResultRow> rows = new LinkedBlockingQueue<>();
        Runtime.getRuntime().addShutdownHook(new Thread(() -> print(rows)));
        Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1).setPreferNativeTransport(true));
        try (Progress progress = new Progress(spec.commandLine().getErr())) {
            run(new Bench(plan, workload, warmup, time, preload, vertx, progress, rows::add));
        } finally {
            vertx.close();
            print(rows);
        }
        return 0;
    }

    private void checkOptions(ClusterPlan plan, Duration time) {
        int largest = Limits.DEFAULT.valueBytes();
        require(spec, connections >= 1 && connections <= 10_000, "--connections must be from 1 to 10000");
        require(spec, objects == null || objects >= 1, "--objects must be at least 1");
        require(spec, valueSize >= 2 && valueSize <= largest, "--value-size must be from 2 to " + largest);
        require(spec, preload >= 0, "--preload must not be negative");
        require(spec, time.toMillis() >= 100, "--duration must be at least 100ms");
        require(
                spec,
                urls.isEmpty()
                        || ((scenario == BenchScenario.PLAIN || scenario == BenchScenario.FAIRNESS) && !local.given()),
                "--url goes with neither the options of a local cluster nor a scenario other than fairness");
        require(
                spec,
                scenario != BenchScenario.FAIRNESS || (urls.isEmpty() ? plan.members() : urls.size()) > 1,
                "the scenario fairness needs at least two members");
        require(spec, behaviours.isEmpty() || scenario == BenchScenario.ROGUES, "--behaviour goes with rogues only");
        require(spec, idle.isZero() || scenario == BenchScenario.ROGUES, "--idle goes with rogues only");
        require(
                spec,
                !scenario.losesAMember() || plan.f() > plan.rogues().size(),
                "the scenario " + scenario + " needs --members to be at least "
                        + (3 * plan.rogues().size() + 4));
    }

    private void run(Bench bench) throws IOException, InterruptedException {
        switch (scenario) {
            case PLAIN -> plain(bench);
            case CONNECTIONS -> new ScalingScenarios(bench).connections();
            case OBJECTS -> new ScalingScenarios(bench).objects();
            case SEGMENTS -> new ScalingScenarios(bench).segments();
            case LARGE -> new ScalingScenarios(bench).largeValues();
            case OVERLOAD -> new ScalingScenarios(bench).overload();
            case PROOFS -> new ScalingScenarios(bench).proofs();
            case MEMBERS -> new ScalingScenarios(bench).members();
            case STALL -> new FaultScenarios(bench).stall();
            case ROGUES -> new RogueScenario(bench, idle).run(behaviours);
            case FAIRNESS -> fairness(bench);
            case PAUSE -> new FaultScenarios(bench).pause();
            case SOAK -> new ResourceScenarios(bench).soak();
            case IDLE -> new ResourceScenarios(bench).idle();
            case STARTUP -> new StartupScenario(bench).run();
        }
    }

    private void plain(Bench bench) throws IOException, InterruptedException {
        ResultRow row = new ResultRow().of(bench.workload());
        if (urls.isEmpty()) {
            try (LocalCluster cluster = bench.start(bench.plan())) {
                row.of(bench.measure(cluster, bench.workload()))
                        .put("rssMb", ResourceUsage.residentMb(cluster.correct()));
            }
        } else {
            List<Endpoint> members = urls.stream().map(access::at).toList();
            bench.preload(members, 0, preload);
            row.of(bench.measure(members, bench.workload()));
        }
        bench.report(row);
    }

    private void fairness(Bench bench) throws IOException, InterruptedException {
        if (urls.isEmpty()) {
            try (LocalCluster cluster = bench.start(bench.plan().withBusTls())) {
                new FairnessScenario(bench, Bench.endpoints(cluster.correct())).run();
            }
        } else {
            List<Endpoint> members = urls.stream().map(access::at).toList();
            bench.preload(members, 0, preload);
            new FairnessScenario(bench, members).run();
        }
    }

    private synchronized void print(BlockingQueue<ResultRow> unprinted) {
        List<ResultRow> rows = new ArrayList<>();
        unprinted.drainTo(rows);
        if (rows.isEmpty()) {
            return;
        }
        PrintWriter out = spec.commandLine().getOut();
        List<Map<String, Object>> lines = rows.stream().map(row -> row.cells).toList();
        if (json) {
            out.println(new POJONode(lines));
        } else {
            Table table = new Table(lines.get(0).keySet().toArray(String[]::new));
            lines.forEach(line -> table.row(line.values().toArray()));
            table.print(out);
        }
    }
}
