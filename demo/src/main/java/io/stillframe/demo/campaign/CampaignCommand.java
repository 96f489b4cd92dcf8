package io.stillframe.demo.campaign;

import static io.stillframe.server.internal.cli.Manners.require;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.stillframe.demo.local.LocalCluster;
import io.stillframe.demo.local.LocalMember;
import io.stillframe.demo.local.Plan;
import io.stillframe.demo.local.PlanOptions;
import io.stillframe.demo.local.Progress;
import io.stillframe.internal.history.Violation;
import io.stillframe.server.internal.cli.Text;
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
        description = "Kills, pauses, partitions and wipes real processes under load, and checks the history.",
        footer = {
            "",
            "After the faults comes a calm, in which every operation must finish. The exit code is 1 if one",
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

    private static final Duration CALM = Duration.ofSeconds(3);

    /** What is printed. {@code violations} is 0 or 1, as the check ends at the first. */
    record Verdict(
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

    @Option(names = "--json", description = "Prints the verdict as JSON.")
    boolean json;

    @Mixin
    PlanOptions local;

    @Override
    public Integer call() throws IOException, InterruptedException {
        require(spec, duration.toSeconds() >= 1 && duration.toHours() <= 24, "--duration must be from 1s to 24h");
        Plan plan = local.plan(Plan.ANY_PORTS, true);
        Duration rest = duration.plus(CALM)
                .multipliedBy((long) plan.members() * Traffic.CLIENTS_PER_MEMBER)
                .dividedBy(MAX_OPERATIONS);
        try (LocalCluster cluster = LocalCluster.start(plan);
                Traffic traffic = new Traffic(cluster, seed, rest)) {
            Verdict verdict = run(cluster, traffic);
            print(verdict);
            if (!verdict.problems().isEmpty()) {
                cluster.keepFiles();
                throw new IOException("seed " + seed + " failed; the members' logs and data are in " + cluster.dir());
            }
        }
        return 0;
    }

    private Verdict run(LocalCluster cluster, Traffic traffic) throws InterruptedException {
        long began = System.nanoTime();
        try (Progress progress = new Progress(spec.commandLine().getErr())) {
            Nemesis nemesis = new Nemesis(
                    cluster,
                    traffic.history(),
                    seed,
                    fault -> progress.show("seed " + seed + ": " + (System.nanoTime() - began) / 1_000_000_000 + " of "
                            + duration.toSeconds() + " s, " + served(cluster, traffic) + " operations, " + fault));
            Optional<String> breakdown = Optional.empty();
            try {
                while (System.nanoTime() - began < duration.toNanos()) {
                    nemesis.strike();
                }
                progress.show("calm");
                calm(cluster, traffic);
            } catch (IOException memberLost) {
                breakdown = Optional.of(Text.cause(memberLost));
            }
            traffic.finish();
            progress.show("checking " + traffic.history().size() + " operations");
            Optional<String> violation = traffic.history().check().map(Violation::explanation);
            return new Verdict(
                    seed,
                    cluster.members().size(),
                    nemesis.counts(),
                    served(cluster, traffic),
                    traffic.refused(),
                    traffic.stuck(),
                    violation.isPresent() ? 1 : 0,
                    Stream.of(violation, breakdown, traffic.firstStuck())
                            .flatMap(Optional::stream)
                            .toList());
        }
    }

    private static void calm(LocalCluster cluster, Traffic traffic) throws IOException, InterruptedException {
        for (LocalMember member : cluster.correct()) {
            member.awaitReady();
        }
        traffic.expectCalm();
        Thread.sleep(CALM.toMillis());
    }

    private static long served(LocalCluster cluster, Traffic traffic) {
        return cluster.correct().stream()
                .mapToLong(member -> traffic.served(member.number()))
                .sum();
    }

    private void print(Verdict verdict) throws IOException {
        PrintWriter out = spec.commandLine().getOut();
        if (json) {
            out.println(new ObjectMapper().writeValueAsString(verdict));
            return;
        }
        out.println("seed        " + verdict.seed());
        out.println("faults      "
                + verdict.faults().toString().replaceAll("[{}]", "").replace('=', ' '));
        out.println("operations  " + verdict.served() + " served, " + verdict.refused() + " refused during faults, "
                + verdict.stuck() + " stuck");
        out.println("history     " + (verdict.violations() == 0 ? "linearizable" : "NOT linearizable"));
        verdict.problems().forEach(out::println);
    }
}
