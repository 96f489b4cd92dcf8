package io.stillframe.server.internal.cli;

import static io.stillframe.server.internal.cli.CliConventions.require;

import io.stillframe.Snapshots;
import io.stillframe.Stillframe;
import io.stillframe.Watch;
import java.io.PrintWriter;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code stillframe watch}. */
@Command(
        description = "Scans objects, and then prints those that change, until Ctrl-C.",
        footer = {
            "",
            "Examples:",
            "  stillframe watch stock --json | jq -c '[.segments[].value]'",
            "  stillframe watch --prefix team/"
        })
final class WatchCommand extends ObjectCommand {
    @Parameters(paramLabel = "NAME", description = "The objects.")
    List<String> names = new ArrayList<>();

    @Option(names = "--prefix", paramLabel = "P", description = "Every object whose name starts with P; '' for all.")
    @Nullable
    String prefix;

    private final AtomicBoolean stale = new AtomicBoolean();

    @Override
    void run(Endpoint endpoint, PrintWriter out) {
        require(spec, names.isEmpty() == (prefix != null), "give either NAME or --prefix");
        CompletableFuture<Void> stop = Signals.stopRequested();
        // Standard error has the news of a stale time, so that a program that reads the output gets only scans.
        PrintWriter err = spec.commandLine().getErr();
        Consumer<Runnable> show = print -> {
            if (stale.getAndSet(false)) {
                err.println("stillframe: current again");
            }
            print.run();
            if (!json) {
                out.println();
            }
            if (out.checkError()) {
                stop.complete(null); // The reader of the pipe has gone.
            }
        };
        try (Watch watch = start(builder().build(), show, out)) {
            watch.onStale(cause -> {
                stale.set(true);
                err.println("stillframe: stale: " + cause);
            });
            CompletableFuture.anyOf(stop, watch.ended()).join();
        }
    }

    private Watch start(Stillframe member, Consumer<Runnable> show, PrintWriter out) {
        if (names.size() == 1) {
            return member.watch(
                    names.get(0), Object.class, one -> show.accept(() -> ScanPrinter.print(one, json, out)));
        }
        Consumer<Snapshots<Object>> printer = many -> show.accept(() -> ScanPrinter.print(many, json, out));
        return prefix == null
                ? member.watchAll(names, Object.class, printer)
                : member.watchPrefix(prefix, Object.class, printer);
    }
}
