package io.stillframe.server.internal.cli;

import static io.stillframe.server.internal.cli.CliConventions.require;

import com.fasterxml.jackson.databind.JsonNode;
import io.stillframe.Segment;
import io.stillframe.Snapshot;
import io.stillframe.Snapshots;
import io.stillframe.client.Proof;
import io.stillframe.client.ProofClient;
import io.stillframe.internal.request.Selection;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code stillframe scan}. */
@Command(
        description = "Reads every member's segment of one or more objects, at one instant.",
        footer = {
            "",
            "Examples:",
            "  stillframe scan stock",
            "  stillframe scan stock --cluster cluster.json --proof stock.proof",
            "  stillframe get greeting --value --member 2",
            "  stillframe scan --prefix shop. --json | jq '.objects[].object'"
        })
final class ScanCommand extends ObjectCommand {
    @Parameters(paramLabel = "NAME", description = "The objects.")
    List<String> names = new ArrayList<>();

    @Option(names = "--prefix", paramLabel = "P", description = "Every object whose name starts with P; '' for all.")
    @Nullable
    String prefix;

    @Option(
            names = "--value",
            description =
                    "Prints only one segment's value: a string without its quotes, unless --json is given. Fails if it is empty.")
    boolean bare;

    @Option(
            names = "--member",
            paramLabel = "I",
            description = "Whose value to print; implies --value. Default: the member that is asked.")
    @Nullable
    Integer owner;

    @Option(
            names = "--proof",
            paramLabel = "FILE",
            description = "Saves the proof, for `stillframe verify`. Needs --cluster.")
    @Nullable
    Path proofFile;

    @Option(
            names = "--nonce",
            paramLabel = "TEXT",
            description = "The nonce of that proof, if someone else has chosen one.")
    @Nullable
    String nonce;

    @Override
    void run(Endpoint endpoint, PrintWriter out) throws IOException {
        require(spec, names.isEmpty() == (prefix != null), "give either NAME or --prefix");
        require(spec, names.size() == 1 || !(bare || owner != null), "--value and --member take one NAME");
        require(spec, proofFile == null || clusterFile != null, "--proof needs --cluster, to check the proof against");
        require(spec, nonce == null || proofFile != null, "--nonce goes with --proof");
        require(
                spec,
                !bare || owner != null || (clusterFile == null && urls.size() == 1),
                "with --cluster or several URLs, --member must say whose value to print");
        Snapshots<?> objects = proofFile == null ? scan() : scanAndSave(proofFile);
        if (bare || owner != null) {
            ScanPrinter.printValue(
                    held(objects.get(names.get(0)), owner == null ? number(endpoint) : owner), json, out);
        } else if (names.size() == 1) {
            ScanPrinter.print(objects.get(names.get(0)), json, out);
        } else {
            ScanPrinter.print(objects, json, out);
        }
        requireWritten(out);
    }

    private Snapshots<String> scan() {
        return members()
                .scan(prefix == null ? Selection.Named.of(names) : new Selection.Prefixed(prefix))
                .join();
    }

    private Snapshots<Object> scanAndSave(Path file) throws IOException {
        ProofClient client = builder().buildProofClient();
        client = nonce == null ? client : client.withNonce(nonce);
        Proof proof = (prefix == null ? client.scanAll(names) : client.scanPrefix(prefix)).join();
        return OutputFile.write(file, out -> {
            out.write(proof.toBytes());
            return proof.objects(Object.class);
        });
    }

    private Segment<?> held(Snapshot<?> snapshot, int member) throws IOException {
        int last = snapshot.segments().size() - 1;
        require(spec, member >= 0 && member <= last, "--member must be from 0 to " + last);
        if (snapshot.segment(member).isEmpty()) {
            List<Integer> others = snapshot.segments().stream()
                    .filter(segment -> !segment.isEmpty())
                    .map(Segment::member)
                    .toList();
            throw new IOException("member " + member + "'s segment of " + snapshot.object() + " is empty"
                    + (others.isEmpty() ? "" : "; --member takes one that is not: " + others));
        }
        return snapshot.segment(member);
    }

    private static int number(Endpoint endpoint) throws IOException {
        JsonNode member = JsonTree.read(
                        endpoint.raw().shortLived().get("/v1/status").join())
                .path("member");
        if (!member.isInt()) {
            throw new IOException("the answer is not from a Stillframe member");
        }
        return member.intValue();
    }
}
