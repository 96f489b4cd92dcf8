package io.stillframe.server.internal.cli;

import static io.stillframe.server.internal.cli.CliConventions.require;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.config.ClusterFile;
import io.stillframe.internal.config.Setup;
import io.stillframe.internal.json.Printable;
import io.stillframe.internal.trust.Cluster;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParseResult;
import picocli.CommandLine.Spec;

/** {@code stillframe init}. */
@Command(
        description = "Creates a cluster: on this machine, or from its members' cards.",
        footer = {
            "",
            "Examples:",
            "  stillframe init --members 4 --dir cluster",
            "  stillframe init --dir cluster --from cards/*.card.json"
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class InitCommand implements Runnable {
    @Spec
    CommandSpec spec;

    @Option(names = "--dir", paramLabel = "D", required = true, description = "Where to write cluster.json.")
    Path dir;

    @Option(names = "--members", paramLabel = "N", description = "Makes the keys of N members on loopback.")
    int members;

    @Option(
            names = "--base-port",
            paramLabel = "P",
            description = "Member I serves HTTP on P+I and the bus on P+100+I. Default: ${DEFAULT-VALUE}.")
    int basePort = Setup.DEFAULT_BASE_PORT;

    @Option(names = "--from", paramLabel = "FILE", arity = "1..*", description = "Each member's card, from keygen.")
    List<Path> cards = new ArrayList<>();

    @Option(names = "--algorithm", paramLabel = "A", description = "log-f (default), log-n or sqrt-f.")
    Algorithm algorithm = Algorithm.LOG_F;

    @Override
    public void run() {
        requireOneForm(spec, members, basePort, "--from");
        describe(
                spec,
                "Wrote",
                dir,
                cards.isEmpty()
                        ? Setup.init(dir, members, basePort, algorithm)
                        : Setup.initFrom(dir, cards, algorithm));
    }

    /** Insists on either a legal cluster on loopback, or the option that gives cards. */
    static void requireOneForm(CommandSpec spec, int members, int basePort, String cardsOption) {
        ParseResult given = spec.commandLine().getParseResult();
        boolean local = given.hasMatchedOption("--members");
        require(spec, local != given.hasMatchedOption(cardsOption), "give either --members or " + cardsOption);
        if (local) {
            int most = Setup.BUS_PORT_OFFSET;
            require(spec, members >= 1 && members <= most, "--members must be from 1 to " + most);
            CliConventions.requireBasePort(spec, basePort, members);
        } else {
            require(spec, !given.hasMatchedOption("--base-port"), "--base-port does not go with " + cardsOption);
        }
    }

    static void describe(CommandSpec spec, String verb, Path dir, ClusterFile file) {
        PrintWriter out = spec.commandLine().getOut();
        Cluster cluster = file.cluster();
        out.println(verb + " " + Printable.line(ClusterFile.path(dir).toString()) + ": cluster " + cluster.id()
                + ", n = " + cluster.n() + ", f = " + cluster.f() + ", " + cluster.algorithm() + ".");
        Table table = new Table("member", "http", "bus");
        file.members().forEach(card -> table.row(card.member(), card.http(), card.bus()));
        table.print(out);
        out.println("Start each member with: stillframe serve --dir " + CliText.forShell(dir) + " --member I");
        CliWarnings.ifNoFaultIsTolerated(spec, cluster);
    }
}
