package io.stillframe.server.internal.cli;

import static io.stillframe.server.internal.cli.CliConventions.require;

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
            "  stillframe scan --prefix shop. --json | jq '.objects[].object'"
        })
final class ScanCommand extends ClientCommand {
    @Parameters(paramLabel = "NAME", description = "The objects.")
    List<String> names = new ArrayList<>();

    @Option(names = "--prefix", paramLabel = "P", description = "Every object whose name starts with P; '' for all.")
    @Nullable
    String prefix;

    @Override
    void run(Endpoint endpoint, PrintWriter out) throws IOException {
        Stillframe member = endpoint.connect();
        require(spec, names.isEmpty() == (prefix != null), "give either NAME or --prefix");
        if (names.size() == 1) {
            Snapshot<Object> snapshot = member.scan(names.get(0), Object.class).join();
            ScanPrinter.print(snapshot, json, out);
        } else {
            Snapshots<Object> snapshots = (prefix == null
                            ? member.scanAll(names, Object.class)
                            : member.scanPrefix(prefix, Object.class))
                    .join();
            ScanPrinter.print(snapshots, json, out);
        }
        if (out.checkError()) {
            throw new IOException("cannot write the whole scan to standard output");
        }
    }
}
