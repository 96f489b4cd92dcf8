package io.stillframe.server.internal.cli;

import static io.stillframe.server.internal.cli.CliConventions.require;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.config.ClusterFile;
import io.stillframe.internal.config.Restore;
import io.stillframe.internal.config.Setup;
import io.stillframe.internal.trust.Limits;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code stillframe restore}. */
@Command(
        description = "Creates a new cluster that starts from the join of backups.",
        footer = {
            "",
            "With --cards, each organisation runs keygen first. One then restores and sends its cluster.json",
            "to the others, who run the same command beside it. That checks the file and fills their member.",
            "",
            "Examples:",
            "  stillframe restore --dir new --members 4 --from member-0.backup member-1.backup",
            "  stillframe restore --dir new --members 7 --drop 3 --from monday.backup",
            "  stillframe restore --dir new --cards cards/* --cluster old/cluster.json --from *.backup"
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class RestoreCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Option(names = "--dir", paramLabel = "D", required = true, description = "The new cluster's directory.")
    Path dir;

    @Option(
            names = "--from",
            paramLabel = "FILE",
            arity = "1..*",
            required = true,
            description = "Backups of one cluster.")
    List<Path> backups;

    @Option(names = "--members", paramLabel = "N", description = "Makes the keys of N members on loopback.")
    int members;

    @Option(
            names = "--base-port",
            paramLabel = "P",
            description = "Member I serves HTTP on P+I and the bus on P+100+I. Default: ${DEFAULT-VALUE}.")
    int basePort = Setup.DEFAULT_BASE_PORT;

    @Option(
            names = "--cards",
            paramLabel = "FILE",
            arity = "1..*",
            description = "Each new member's card, from keygen.")
    List<Path> cards = new ArrayList<>();

    @Option(
            names = "--cluster",
            paramLabel = "FILE",
            description = "The old cluster.json, to check the backups against. Needed with --cards.")
    @Nullable
    Path old;

    @Option(
            names = "--drop",
            paramLabel = "I",
            split = ",",
            description = "Leaves member I's segments out. May be repeated.")
    Set<Integer> dropped = new TreeSet<>();

    @Option(names = "--algorithm", paramLabel = "A", description = "log-f, log-n or sqrt-f. Default: as before.")
    @Nullable
    Algorithm algorithm;

    @Option(names = "--value-bytes", paramLabel = "N", description = "The largest value. Default: as before.")
    @Nullable
    Integer valueBytes;

    @Option(names = "--value-depth", paramLabel = "N", description = "The deepest value. Default: as before.")
    @Nullable
    Integer valueDepth;

    @Option(names = "--state-bytes", paramLabel = "N", description = "Each member's quota. Default: as before.")
    @Nullable
    Long stateBytes;

    @Override
    public Integer call() throws IOException {
        InitCommand.requireOneForm(spec, members, basePort, "--cards");
        require(
                spec,
                cards.isEmpty() || old != null,
                "--cards needs --cluster, with your own copy of the old cluster.json");
        try {
            limits(Limits.DEFAULT);
        } catch (IllegalArgumentException outOfRange) {
            throw new ParameterException(spec.commandLine(), outOfRange.getMessage(), outOfRange);
        }
        Restore.Restored restored;
        try (SegmentCounter progress = new SegmentCounter(spec, "read")) {
            Restore restore = new Restore(
                    backups,
                    old == null ? null : ClusterFile.readFile(old),
                    dropped,
                    this::limits,
                    algorithm,
                    progress::one);
            restored = cards.isEmpty() ? restore.local(dir, members, basePort) : restore.fromCards(dir, cards);
        }
        describe(restored, spec.commandLine().getOut());
        return 0;
    }

    private Limits limits(Limits before) {
        return new Limits(
                Objects.requireNonNullElse(valueBytes, before.valueBytes()),
                Objects.requireNonNullElse(valueDepth, before.valueDepth()),
                Objects.requireNonNullElse(stateBytes, before.stateBytes()));
    }

    private void describe(Restore.Restored restored, PrintWriter out) {
        String segments = SegmentCounter.describe(restored.segments());
        out.println(
                restored.filled().isEmpty()
                        ? "The backups give " + segments + ". No member's directory is here, so none was filled."
                        : "Restored " + segments + " into the data of members " + restored.filled() + ".");
        if (!cards.isEmpty() && !restored.checked()) {
            out.println("Send the new cluster.json to the others, who run the same command beside it.");
        }
        InitCommand.describe(spec, restored.checked() ? "Checked" : "Wrote", dir, restored.file());
        restored.warnings().forEach(warning -> CliWarnings.print(spec, warning));
    }
}
