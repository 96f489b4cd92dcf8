package io.stillframe.server.internal.cli;

import static io.stillframe.server.internal.cli.CliConventions.require;

import io.stillframe.Receipt;
import io.stillframe.StillframeException;
import io.stillframe.internal.json.JsonWriter;
import io.stillframe.internal.json.Printable;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.typed.Backend;
import io.stillframe.internal.typed.TypedStillframe;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** A command that changes the member's segments. */
abstract class WriteCommand extends ObjectCommand {
    @Option(names = "--if-version", paramLabel = "V", description = "Only if the segment has version V; 0 is empty.")
    @Nullable
    Long ifVersion;

    @Option(
            names = "--member",
            paramLabel = "I",
            description = "With --cluster: which member the URL is, if the file has another address for it.")
    @Nullable
    Integer number;

    @Override
    Backend members() {
        require(
                spec,
                number == null || clusterFile != null,
                "--member goes with --cluster: a write always changes the segments of the member at --url");
        return members(number);
    }

    /** Sets one segment to compact JSON, or empties it, and prints the receipt. */
    final void write(String name, byte @Nullable [] value, PrintWriter out) throws IOException {
        require(spec, ifVersion == null || ifVersion >= 0, "--if-version must not be negative");
        Backend member = members();
        long version = Objects.requireNonNullElse(ifVersion, Change.ANY_VERSION);
        Receipt receipt = outcome(() -> member.write(List.of(new Change(Names.check(name), value, version))));
        print(
                receipt,
                (value == null ? "Emptied" : "Updated") + " member " + receipt.member() + "'s segment of " + name,
                document -> document.writeStringField("object", name),
                out);
    }

    /** Prints what was done, in words or as the first fields of JSON, and then the receipt. */
    final void print(Receipt receipt, String words, JsonWriter.FieldWriter fields, PrintWriter out) {
        if (json) {
            ScanPrinter.printJson(out, document -> {
                fields.write(document);
                document.writeNumberField("member", receipt.member());
                document.writeNumberField("version", receipt.version());
                JsonWriter.numbers(document, "clock", receipt.clock());
            });
        } else {
            out.println(Printable.line(words) + ": version " + receipt.version() + ", clock " + receipt.clock());
        }
    }

    /** Waits for a write. Its failure says whether it may still take effect. */
    static <T> T outcome(Supplier<CompletableFuture<T>> write) throws IOException {
        try {
            return TypedStillframe.call(write, result -> result).join();
        } catch (CompletionException failed) {
            boolean notApplied = failed.getCause() instanceof StillframeException refusal
                    && refusal.outcome() == StillframeException.Outcome.NOT_APPLIED;
            String outcome = notApplied ? " (not applied)" : " (outcome unknown: scan to find out)";
            throw new IOException(CliText.cause(failed) + outcome, failed);
        }
    }
}
