package io.stillframe.server.internal.cli;

import io.stillframe.internal.backup.BackupReader;
import io.stillframe.internal.config.ClusterFile;
import io.stillframe.internal.trust.Cluster;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code stillframe verify}. */
@Command(
        description = "Checks a backup against a cluster file, with no network, and shows what it holds.",
        footer = {"", "Example:", "  stillframe verify monday.backup --cluster cluster/cluster.json"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class VerifyCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(paramLabel = "FILE", description = "The backup.")
    Path file;

    @Option(names = "--cluster", paramLabel = "FILE", required = true, description = "The cluster.json that you trust.")
    Path clusterFile;

    @Override
    public Integer call() throws IOException {
        verifyBackup(
                ClusterFile.readFile(clusterFile).cluster(), spec.commandLine().getOut());
        return 0;
    }

    private void verifyBackup(Cluster trusted, PrintWriter out) throws IOException {
        CheckedBackup checked;
        try (BackupReader backup = BackupReader.open(file);
                SegmentCounter progress = new SegmentCounter(spec, "checked")) {
            backup.requireOf(trusted, clusterFile.toString());
            checked = CheckedBackup.read(backup, progress);
        }
        out.println(CliText.forShell(file) + " is a whole backup of " + checked.segments()
                + ", and each state in it is its owner's.");
        checked.print(out);
        if (checked.header().source().damaged()) {
            CliWarnings.print(spec, "it is from a damaged disk, so it may miss acknowledged writes");
        }
    }
}
