package io.stillframe.demo.campaign;

import static io.stillframe.server.internal.cli.CliConventions.require;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.stillframe.demo.local.ClusterPlan;
import io.stillframe.demo.local.LocalCluster;
import io.stillframe.demo.local.LocalClusterOptions;
import io.stillframe.demo.local.LocalMember;
import io.stillframe.demo.local.Progress;
import io.stillframe.internal.history.Violation;
import io.stillframe.server.internal.cli.CliText;
import java.io.IOException;
import java.io.PrintWriter;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.Stream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code stillframe campaign}. */
@Command(
        description = "Kills, pauses and partitions real processes, damages their disks, and checks the history.",
        footer = {
            "",
            "A period without faults follows, in which every operation must finish. The exit code is 1 if one",
            "does not, if a member stops by itself, or if the history is not linearizable.",
            "",
            "Examples:",
            "  stillframe campaign --duration 10m",
            "  stillframe campaign --members 7 --rogue 6=equivocate --seed 42 --json"
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class CampaignCommand implements Callable<Integer> {
    /** The checker needs the whole history, so clients are paced to stay under this, however long the campaign. */
    private static final long MAX_OPERATIONS = 1_000_000;

    private static final Duration FAULT_FREE_PERIOD = Duration.ofSeconds(3);

    /** What is printed. {@code violations} is 0 or 1, as the check ends at the first. */
    record CampaignReport(
            long seed,
            int members,
            Map<String, Integer> faults,
            long served,
            long refused,
            long stuck,
            int violations,
            List<String> problems) {}

    @Spec
    CommandSpec spec;

    @Option(names = "--duration", paramLabel = "TIME", description = "For how long new faults begin. Default: 1m.")
    Duration duration = Duration.ofMinutes(1);

    @Option(names = "--seed", paramLabel = "S", description = "Fixes the faults, though not the members' timing.")
    long seed = ThreadLocalRandom.current().nextLong(1_000_000_000);

    @Option(names = "--json", description = "Prints the result as JSON.")
    boolean json;

    @Mixin
    LocalClusterOptions local;

    @Override
    public Integer call() throws IOException, InterruptedException {
        require(spec, duration.toSeconds() >= 1 && duration.toHours() <= 24, "--duration must be from 1s to 24h");
        ClusterPlan plan = local.plan(ClusterPlan.ANY_PORTS, true);
        Duration rest = duration.plus(FAULT_FREE_PERIOD)
                .multipliedBy((long) plan.members() * CampaignClients.CLIENTS_PER_MEMBER)
                .dividedBy(MAX_OPERATIONS);
        try (LocalCluster cluster = LocalCluster.start(plan);
                CampaignClients clients = new CampaignClients(cluster, seed, rest)) {
            CampaignReport report = run(cluster, clients);
            print(report);
            if (!report.problems().isEmpty()) {
                cluster.keepFiles();
                throw new IOException("seed " + seed + " failed; the members' logs and data are in " + cluster.dir());
            }
        }
        return 0;
    }

    private CampaignReport run(LocalCluster cluster, CampaignClients clients) throws InterruptedException {
        long began = System.nanoTime();
        try (Progress progress = new Progress(spec.commandLine().getErr())) {
            FaultInjector injector = new FaultInjector(
                    cluster,
                    clients.history(),
                    seed,
                    fault -> progress.show("seed " + seed + ": " + (System.nanoTime() - began) / 1_000_000_000 + " of "
                            + duration.toSeconds() + " s, " + served(cluster, clients) + " operations, " + fault));
            Optional<String> breakdown = Optional.empty();
            try {
                while (System.nanoTime() - began < duration.toNanos()) {
                    injector.injectOne();
                }
                progress.show("running without faults");
                runWithoutFaults(cluster, clients);
            } catch (IOException memberLost) {
                breakdown = Optional.of(CliText.cause(memberLost));
            }
            clients.finish();
            progress.show("checking " + clients.history().size() + " operations");
            Optional<String> violation = clients.history().check().map(Violation::explanation);
            return new CampaignReport(
                    seed,
                    cluster.members().size(),
                    injector.counts(),
                    served(cluster, clients),
                    clients.refused(),
                    clients.stuck(),
                    violation.isPresent() ? 1 : 0,
                    Stream.of(violation, breakdown, clients.firstStuck())
                            .flatMap(Optional::stream)
                            .toList());
        }
    }

    private static void runWithoutFaults(LocalCluster cluster, CampaignClients clients)
            throws IOException, InterruptedException {
        for (LocalMember member : cluster.correct()) {
            member.awaitReady();
        }
        clients.expectNoFaults();
        Thread.sleep(FAULT_FREE_PERIOD.toMillis());
    }

    private static long served(LocalCluster cluster, CampaignClients clients) {
        return cluster.correct().stream()
                .mapToLong(member -> clients.served(member.number()))
                .sum();
    }

    private void print(CampaignReport report) throws IOException {
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            out.println(new ObjectMapper().writeValueAsString(report));
            return;
        }
        out.println("seed        " + report.seed());
        out.println("faults      "
                + report.faults().toString().replaceAll("[{}]", "").replace('=', ' '));
        out.println("operations  " + report.served() + " served, " + report.refused() + " refused during faults, "
                + report.stuck() + " stuck");
        out.println("history     " + (report.violations() == 0 ? "linearizable" : "NOT linearizable"));
        report.problems().forEach(out::println);
    }
}
