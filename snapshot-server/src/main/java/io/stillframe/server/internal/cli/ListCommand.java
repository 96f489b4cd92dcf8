package io.stillframe.server.internal.cli;

import static io.stillframe.server.internal.cli.CliConventions.require;

import io.stillframe.Listing;
import io.stillframe.internal.request.Selection;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code stillframe list}. */
@Command(
        description = "Lists the names of objects, one on each line. --json adds their versions.",
        footer = {"", "Example:", "  stillframe ls team/"})
final class ListCommand extends ObjectCommand {
    @Parameters(arity = "0..1", paramLabel = "PREFIX", description = "Only the names that start with it.")
    @Nullable
    String start;

    @Option(names = "--prefix", paramLabel = "P", description = "The same as PREFIX.")
    @Nullable
    String prefix;

    @Override
    void run(Endpoint endpoint, PrintWriter out) throws IOException {
        require(spec, start == null || prefix == null, "give either PREFIX or --prefix");
        Listing listing = members()
                .list(new Selection.Prefixed(start != null ? start : Objects.requireNonNullElse(prefix, "")))
                .join();
        ScanPrinter.print(listing, json, out);
        requireWritten(out);
    }
}
