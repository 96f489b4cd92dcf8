package io.stillframe.server.internal.cli;

import io.stillframe.Snapshot;
import io.stillframe.Stillframe;
import io.stillframe.Watch;
import java.io.PrintWriter;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

/** {@code stillframe watch}. */
@Command(
        description = "Scans an object, and again whenever it has changed, until Ctrl-C.",
        footer = {"", "Example:", "  stillframe watch stock --json | jq -c '[.segments[].value]'"})
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class WatchCommand extends ClientCommand {
    @Parameters(paramLabel = "NAME", description = "The object.")
    String name;

    @Override
    void run(Endpoint endpoint, PrintWriter out) {
        Stillframe member = endpoint.connect();
        CompletableFuture<Void> stop = Signals.stopRequested();
        Consumer<Snapshot<Object>> printer = snapshot -> {
            ScanPrinter.print(snapshot, json, out);
            if (!json) {
                out.println();
            }
            if (out.checkError()) {
                stop.complete(null); // The reader of the pipe has gone.
            }
        };
        try (Watch watch = member.watch(name, Object.class, printer)) {
            CompletableFuture.anyOf(stop, watch.ended()).join();
        }
    }
}
