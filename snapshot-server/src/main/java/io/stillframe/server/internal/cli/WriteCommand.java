package io.stillframe.server.internal.cli;

import static io.stillframe.server.internal.cli.CliConventions.require;

import io.stillframe.Receipt;
import io.stillframe.StillframeException;
import io.stillframe.Update;
import io.stillframe.internal.json.JsonWriter;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** A command that changes the member's segment of one object. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
abstract class WriteCommand extends ClientCommand {
    @Parameters(index = "0", paramLabel = "NAME", description = "The object.")
    String name;

    @Option(names = "--if-version", paramLabel = "V", description = "Only if the segment has version V; 0 is empty.")
    @Nullable
    Long ifVersion;

    abstract Update update() throws IOException;

    @Override
    final void run(Endpoint member, PrintWriter out) throws IOException {
        require(spec, ifVersion == null || ifVersion >= 0, "--if-version must not be negative");
        Update update = update();
        Receipt receipt = write(member, ifVersion == null ? update : update.ifVersion(ifVersion));
        if (json) {
            ScanPrinter.printJson(out, document -> {
                document.writeStringField("object", name);
                document.writeNumberField("member", receipt.member());
                document.writeNumberField("version", receipt.version());
                JsonWriter.numbers(document, "clock", receipt.clock());
            });
        } else {
            out.printf(
                    "%s member %s's segment of %s: version %s, clock %s%n",
                    update.deletes() ? "Emptied" : "Updated",
                    receipt.member(),
                    name,
                    receipt.version(),
                    receipt.clock());
        }
    }

    private static Receipt write(Endpoint member, Update update) throws IOException {
        try {
            return member.connect().updateAll(List.of(update)).join();
        } catch (CompletionException failed) {
            boolean notApplied = failed.getCause() instanceof StillframeException refusal
                    && refusal.outcome() == StillframeException.Outcome.NOT_APPLIED;
            String outcome = notApplied ? " (not applied)" : " (outcome unknown: scan to find out)";
            throw new IOException(CliText.cause(failed) + outcome, failed);
        }
    }
}
