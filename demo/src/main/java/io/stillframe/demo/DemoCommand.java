package io.stillframe.demo;

import io.stillframe.Receipt;
import io.stillframe.Stillframe;
import io.stillframe.demo.local.ClusterPlan;
import io.stillframe.demo.local.LocalCluster;
import io.stillframe.demo.local.LocalClusterOptions;
import io.stillframe.demo.local.LocalMember;
import io.stillframe.internal.config.Setup;
import io.stillframe.internal.json.Printable;
import io.stillframe.server.internal.cli.CliConventions;
import io.stillframe.server.internal.cli.ScanPrinter;
import io.stillframe.server.internal.cli.Signals;
import io.stillframe.server.internal.cli.Table;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code stillframe demo}. */
@Command(
        description = "Starts a local cluster of real processes for experiments, until Ctrl-C.",
        footer = {"", "Examples:", "  stillframe demo", "  stillframe demo --members 7 --rogue 3=equivocate"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class DemoCommand implements Callable<Integer> {
    private static final String OBJECT = "greeting";

    @Spec
    CommandSpec spec;

    @Mixin
    LocalClusterOptions local;

    @Option(
            names = "--base-port",
            paramLabel = "P",
            description = "Member I serves HTTP on P+I and the bus on P+100+I. Default: ${DEFAULT-VALUE}.")
    int basePort = Setup.DEFAULT_BASE_PORT;

    @Override
    public Integer call() throws IOException {
        ClusterPlan plan = local.plan(basePort, false);
        CliConventions.requireBasePort(spec, basePort, plan.members());
        PrintWriter out = spec.commandLine().getOut();
        CompletableFuture<Void> stop = Signals.stopRequested();
        var unused = stop.thenRun(Thread.currentThread()::interrupt);
        spec.commandLine()
                .getErr()
                .println("Starting a cluster of " + plan.members() + ", which tolerates " + plan.f() + " faulty...");
        try (LocalCluster cluster = LocalCluster.start(plan)) {
            introduce(plan, cluster, out);
            show(cluster.correct(), out);
            Thread.currentThread().join();
        } catch (InterruptedException stopped) {
            out.println("Stopped.");
        } catch (IOException | RuntimeException failure) {
            // Ctrl-C reaches the members too, so one may be seen to end before this thread is interrupted.
            if (!stop.isDone()) {
                throw failure;
            }
        }
        return 0;
    }

    private static void introduce(ClusterPlan plan, LocalCluster cluster, PrintWriter out) {
        Table table = new Table("member", "url", "pid", "");
        for (LocalMember member : cluster.members()) {
            String role = member.isRogue() ? "rogue: " + plan.rogues().get(member.number()) : "";
            table.row(member.number(), member.url(), member.process().pid(), role);
        }
        out.println();
        table.print(out);
        out.println("Their data and logs are in " + Printable.line(cluster.dir().toString()) + " until the demo ends.");
    }

    private static void show(List<LocalMember> correct, PrintWriter out) {
        LocalMember writer = correct.get(0);
        LocalMember reader = correct.get(1 % correct.size());
        Receipt receipt = greet(writer.endpoint().connect());
        out.printf("%nAn update of %s at member %s got version %s.%n", OBJECT, writer.number(), receipt.version());
        out.printf("A scan at member %s sees it:%n%n", reader.number());
        ScanPrinter.print(reader.endpoint().connect().scan(OBJECT, Object.class).join(), false, out);
        String path = "/v1/objects/" + OBJECT;
        out.printf("%nTry:%n");
        out.printf("  curl -X PUT -d '{\"hello\":\"world\"}' %s%s%n", reader.url(), path);
        out.printf("  curl %s%s%n", writer.url(), path);
        out.printf("  curl -N %s%s/watch%n", writer.url(), path);
        out.printf("  %s/ in a browser%n%n", writer.url());
        out.println("Ctrl-C stops everything.");
    }

    /** The demo's only write. The versions in the docs' examples depend on it. */
    static Receipt greet(Stillframe member) {
        return member.update(OBJECT, "hello").join();
    }
}
