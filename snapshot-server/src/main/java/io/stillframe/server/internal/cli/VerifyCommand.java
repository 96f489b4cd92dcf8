package io.stillframe.server.internal.cli;

import static io.stillframe.server.internal.cli.CliConventions.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.StillframeException;
import io.stillframe.client.Proof;
import io.stillframe.client.Verifier;
import io.stillframe.internal.backup.BackupEncoder;
import io.stillframe.internal.backup.BackupReader;
import io.stillframe.internal.config.ClusterFile;
import io.stillframe.internal.proof.ProofParser;
import io.stillframe.internal.trust.Cluster;
import java.io.IOException;
import java.io.InputStream;
import java.io.PrintWriter;
import java.io.PushbackInputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;
import picocli.CommandLine.Spec;

/** {@code stillframe verify}. */
@Command(
        description = "Checks a proof or a backup against a cluster file, with no network, and shows what it proves.",
        footer = {
            "",
            "Examples:",
            "  stillframe verify stock.proof --cluster cluster.json",
            "  stillframe verify monday.proof tuesday.proof --cluster cluster.json",
            "  stillframe verify monday.backup --cluster cluster.json"
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class VerifyCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Parameters(index = "0", paramLabel = "FILE", description = "The proof or the backup.")
    Path file;

    @Parameters(
            index = "1",
            arity = "0..1",
            paramLabel = "OTHER",
            description = "A second proof: says which is later, and fails if they are a fork.")
    @Nullable
    Path other;

    @Option(names = "--nonce", paramLabel = "TEXT", description = "Refuses a proof that was not made under this nonce.")
    @Nullable
    String nonce;

    @Option(names = "--cluster", paramLabel = "FILE", required = true, description = "The cluster.json that you trust.")
    Path clusterFile;

    @Override
    public Integer call() throws IOException {
        if (Files.isDirectory(file)) {
            throw new IOException(file + " is a directory");
        }
        // It is opened once, as it may be a pipe.
        try (PushbackInputStream in =
                new PushbackInputStream(Files.newInputStream(file), BackupEncoder.LABEL.length())) {
            return verify(in, spec.commandLine().getOut());
        }
    }

    private int verify(PushbackInputStream in, PrintWriter out) throws IOException {
        if (isBackup(in)) {
            require(spec, other == null && nonce == null, "OTHER and --nonce go with proofs, not with a backup");
            verifyBackup(in, ClusterFile.readFile(clusterFile).cluster(), out);
            return 0;
        }
        Verifier verifier = Verifier.trusting(clusterFile);
        Proof proof = verifyProof(verifier, file, BoundedInput.stream(in, file.toString(), ProofParser.maxBytes()));
        if (nonce != null && !nonce.equals(proof.nonce())) {
            throw new IOException(file + " was made under another nonce, so it may be old");
        }
        Proof second =
                other == null ? null : verifyProof(verifier, other, BoundedInput.file(other, ProofParser.maxBytes()));
        ProofPrinter.print(file, proof, out);
        if (other != null && second != null) {
            out.println();
            ProofPrinter.print(other, second, out);
            out.println();
            ProofPrinter.compare(file, proof, other, second, out);
        }
        return 0;
    }

    private static boolean isBackup(PushbackInputStream in) throws IOException {
        byte[] start = in.readNBytes(BackupEncoder.LABEL.length());
        in.unread(start);
        return new String(start, UTF_8).equals(BackupEncoder.LABEL);
    }

    private static Proof verifyProof(Verifier verifier, Path file, byte[] text) throws IOException {
        try {
            return verifier.verify(text);
        } catch (StillframeException refused) {
            boolean wholeAnswer = String.valueOf(refused.getMessage()).matches(".*no key \"(objects?|clock)\".*");
            throw new IOException(
                    file + ": " + refused.getMessage()
                            + (wholeAnswer ? " (of an HTTP answer, save only the field \"proof\")" : ""),
                    refused);
        }
    }

    private void verifyBackup(InputStream in, Cluster trusted, PrintWriter out) throws IOException {
        CheckedBackup checked;
        try (BackupReader backup = new BackupReader(file.toString(), in);
                SegmentCounter progress = new SegmentCounter(spec, "checked")) {
            backup.requireOf(trusted, clusterFile.toString());
            checked = CheckedBackup.read(backup, progress);
        }
        out.println(CliText.forShell(file) + " is a whole backup of " + checked.segments()
                + ", and each state in it is its owner's.");
        checked.print(out);
        if (checked.header().proof() == null) {
            out.println(
                    "No one signs a backup from a disk as a whole. A state in it could have been replaced by an earlier or an empty one, so check the versions.");
        }
        if (checked.header().source().damaged()) {
            CliWarnings.print(spec, "it is from a damaged disk, so it may miss acknowledged writes");
        }
    }
}
