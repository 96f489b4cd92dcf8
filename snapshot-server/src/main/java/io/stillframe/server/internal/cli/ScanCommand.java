package io.stillframe.server.internal.cli;

import static io.stillframe.server.internal.cli.CliConventions.require;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.stillframe.Segment;
import io.stillframe.Snapshot;
import io.stillframe.Snapshots;
import io.stillframe.Stillframe;
import java.io.IOException;
import java.io.PrintWriter;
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
            "  stillframe get greeting --value --member 2",
            "  stillframe scan --prefix shop. --json | jq '.objects[].object'"
        })
final class ScanCommand extends ClientCommand {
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

    @Override
    void run(Endpoint endpoint, PrintWriter out) throws IOException {
        Stillframe member = endpoint.connect();
        require(spec, names.isEmpty() == (prefix != null), "give either NAME or --prefix");
        if (bare || owner != null) {
            require(spec, names.size() == 1, "--value and --member take one NAME");
            Snapshot<Object> snapshot = member.scan(names.get(0), Object.class).join();
            ScanPrinter.printValue(held(snapshot, owner == null ? number(endpoint) : owner), json, out);
        } else if (names.size() == 1) {
            Snapshot<Object> snapshot = member.scan(names.get(0), Object.class).join();
            ScanPrinter.print(snapshot, json, out);
        } else {
            Snapshots<Object> snapshots = (prefix == null
                            ? member.scanAll(names, Object.class)
                            : member.scanPrefix(prefix, Object.class))
                    .join();
            ScanPrinter.print(snapshots, json, out);
        }
        requireWritten(out);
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
        JsonNode member = new ObjectMapper()
                .readTree(endpoint.raw().get("/v1/status").join())
                .path("member");
        if (!member.isInt()) {
            throw new IOException("the answer is not from a Stillframe member");
        }
        return member.intValue();
    }
}
