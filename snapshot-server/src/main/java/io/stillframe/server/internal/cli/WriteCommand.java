package io.stillframe.server.internal.cli;

import static io.stillframe.server.internal.cli.CliConventions.require;

import io.stillframe.Receipt;
import io.stillframe.StillframeException;
import io.stillframe.Update;
import io.stillframe.client.HttpStillframe;
import io.stillframe.internal.json.JsonWriter;
import io.stillframe.internal.json.Printable;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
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
    HttpStillframe members() {
        require(
                spec,
                number == null || clusterFile != null,
                "--member goes with --cluster: a write always changes the segments of the member at --url");
        return number == null ? super.members() : super.members().member(number);
    }

    /** Changes one segment, and prints the receipt. */
    final void write(Endpoint member, Update update, PrintWriter out) throws IOException {
        require(spec, ifVersion == null || ifVersion >= 0, "--if-version must not be negative");
        Receipt receipt =
                outcome(members().build().updateAll(List.of(ifVersion == null ? update : update.ifVersion(ifVersion))));
        print(
                receipt,
                (update.deletes() ? "Emptied" : "Updated") + " member " + receipt.member() + "'s segment of "
                        + update.object(),
                document -> document.writeStringField("object", update.object()),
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
    static <T> T outcome(CompletableFuture<T> write) throws IOException {
        try {
            return write.join();
        } catch (CompletionException failed) {
            boolean notApplied = failed.getCause() instanceof StillframeException refusal
                    && refusal.outcome() == StillframeException.Outcome.NOT_APPLIED;
            String outcome = notApplied ? " (not applied)" : " (outcome unknown: scan to find out)";
            throw new IOException(CliText.cause(failed) + outcome, failed);
        }
    }
}
