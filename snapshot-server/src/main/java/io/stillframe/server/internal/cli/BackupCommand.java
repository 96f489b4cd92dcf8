package io.stillframe.server.internal.cli;

import static io.stillframe.server.internal.cli.CliConventions.require;

import io.stillframe.internal.backup.BackupEncoder;
import io.stillframe.internal.backup.BackupProof;
import io.stillframe.internal.backup.BackupReader;
import io.stillframe.internal.config.ClusterFile;
import io.stillframe.internal.config.MemberDirectory;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.storage.StoppedStore;
import io.stillframe.internal.trust.Cluster;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code stillframe backup}. */
@Command(
        description = "Saves everything to a file: from a running member, or from a stopped member's disk.",
        footer = {
            "",
            "The file holds no secrets, and replaces an earlier one only once it is whole and checked.",
            "",
            "Examples:",
            "  stillframe backup --url http://127.0.0.1:7400 --out monday.backup",
            "  stillframe backup --dir cluster --member 2 --out member-2.backup"
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class BackupCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Option(names = "--out", paramLabel = "FILE", required = true, description = "Where to save it.")
    Path file;

    @Option(
            names = "--url",
            paramLabel = "URL",
            defaultValue = "${env:STILLFRAME_URL:-127.0.0.1:7400}",
            description = "A running member. Default: $STILLFRAME_URL, or 127.0.0.1:7400.")
    String url;

    @Option(names = "--dir", paramLabel = "D", description = "Reads member-I/data here instead, even if it is damaged.")
    @Nullable
    Path dir;

    @Option(names = "--member", paramLabel = "I", description = "Which member, with --dir. It must be stopped.")
    @Nullable
    Integer member;

    @Mixin
    ConnectionOptions access;

    @Override
    public Integer call() throws IOException {
        require(spec, (dir == null) == (member == null), "--dir and --member go together");
        require(
                spec,
                dir == null || !spec.commandLine().getParseResult().hasMatchedOption("--url"),
                "give either --url or --dir");
        CheckedBackup backup = dir == null || member == null ? online(access.at(url)) : fromDisk(dir, member);
        PrintWriter out = spec.commandLine().getOut();
        out.println("Saved " + backup.segments() + " to " + CliText.forShell(file) + ".");
        backup.print(out);
        return 0;
    }

    private CheckedBackup online(Endpoint endpoint) throws IOException {
        return OutputFile.write(file, out -> {
            String nonce = ProofRequest.freshNonce();
            try (InputStream in = BackupDownload.open(endpoint, nonce)) {
                CheckedBackup backup = copy("the backup from " + endpoint, in, out);
                BackupProof proof = backup.header().proof();
                if (proof == null || !proof.nonce().equals(nonce)) {
                    throw new IOException("the backup from " + endpoint
                            + " has no proof under this command's nonce, so it may be old");
                }
                return backup;
            }
        });
    }

    private CheckedBackup fromDisk(Path directory, int number) throws IOException {
        ClusterFile cluster = ClusterFile.read(directory);
        Path data = MemberDirectory.data(directory, cluster.member(number).member());
        return OutputFile.write(file, out -> {
            try (StoppedStore disk = check(data, cluster.cluster(), number)) {
                if (disk.damage() != null) {
                    CliWarnings.print(
                            spec,
                            data + " is damaged (" + disk.damage() + "), so this backup may miss acknowledged writes");
                }
                return copy(
                        "what was read from " + data,
                        BackupEncoder.ofDisk(cluster.cluster(), number, disk).stream(),
                        out);
            }
        });
    }

    private StoppedStore check(Path data, Cluster cluster, int number) throws IOException {
        try (SegmentCounter progress = new SegmentCounter(spec, "checked")) {
            return StoppedStore.open(data, cluster, number, progress::one);
        }
    }

    /** Checks the bytes as they are written, so that a file which restore would refuse is never kept. */
    private CheckedBackup copy(String name, InputStream source, OutputStream out) throws IOException {
        InputStream copied = new InputStream() {
            @Override
            public int read() throws IOException {
                byte[] one = new byte[1];
                return readNBytes(one, 0, 1) == 0 ? -1 : one[0] & 0xff;
            }

            @Override
            public int read(byte[] bytes, int offset, int length) throws IOException {
                int count = source.read(bytes, offset, length);
                out.write(bytes, offset, Math.max(0, count));
                return count;
            }
        };
        try (SegmentCounter progress = new SegmentCounter(spec, "saved");
                BackupReader backup = new BackupReader(name, copied)) {
            return CheckedBackup.read(backup, progress);
        }
    }
}
