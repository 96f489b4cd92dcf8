package io.stillframe.demo.local;

import static io.stillframe.server.internal.cli.CliConventions.require;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.rogue.Behaviour;
import java.nio.file.Path;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** The options of every command that starts a local cluster. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class LocalClusterOptions {
    private static final int MAX_MEMBERS = 31;

    @Spec(Spec.Target.MIXEE)
    CommandSpec spec;

    @Option(names = "--members", paramLabel = "N", description = "How many processes to start. Default: 4.")
    int members = 4;

    @Option(
            names = "--rogue",
            paramLabel = "I=BEHAVIOUR",
            description = "Makes member I lie. See rogue --help for the behaviours.")
    Map<Integer, Behaviour> rogues = new TreeMap<>();

    @Option(names = "--algorithm", paramLabel = "A", description = "log-f (default), log-n or sqrt-f.")
    Algorithm algorithm = Algorithm.LOG_F;

    @Option(names = "--full-rounds", description = "Runs the whole agreement in every epoch.")
    boolean fullRounds;

    @Option(names = "--bus-tls", description = "Uses TLS between the members. Always on beside a rogue.")
    boolean busTls;

    @Option(
            names = "--temp-dir",
            paramLabel = "DIR",
            description = "Where the members keep their data until the end. Default: the system's.")
    Path parent = Path.of(System.getProperty("java.io.tmpdir"));

    /** Whether the user asked for anything other than the default cluster. */
    public boolean given() {
        return Stream.of("--members", "--rogue", "--algorithm", "--full-rounds", "--bus-tls", "--temp-dir")
                .anyMatch(spec.commandLine().getParseResult()::hasMatchedOption);
    }

    public ClusterPlan plan(int basePort, boolean quickStart) {
        require(spec, members >= 1 && members <= MAX_MEMBERS, "--members must be from 1 to " + MAX_MEMBERS);
        ClusterPlan plan = new ClusterPlan(
                members,
                algorithm,
                fullRounds,
                rogues,
                basePort,
                quickStart,
                parent,
                busTls || !rogues.isEmpty(),
                ClusterPlan.ANY_HEAP);
        for (int rogue : rogues.keySet()) {
            require(spec, rogue >= 0 && rogue < members, "--rogue must name a member from 0 to " + (members - 1));
        }
        require(
                spec,
                rogues.size() <= plan.f(),
                "with --rogue for " + rogues.size() + ", --members must be at least " + (3 * rogues.size() + 1));
        return plan;
    }
}
