package io.stillframe.server.internal.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.concurrent.Callable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** A command that talks to one running member. */
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
abstract class ClientCommand implements Callable<Integer> {
    @Spec
    CommandSpec spec;

    @Option(
            names = "--url",
            paramLabel = "URL",
            defaultValue = "${env:STILLFRAME_URL:-http://127.0.0.1:7400}",
            description = "The member. Default: $STILLFRAME_URL, or http://127.0.0.1:7400.")
    String url;

    @Option(names = "--json", description = "Prints JSON, as the HTTP API does.")
    boolean json;

    @Mixin
    ConnectionOptions access;

    abstract void run(Endpoint member, PrintWriter out) throws IOException;

    @Override
    public final Integer call() throws IOException {
        run(access.at(url), spec.commandLine().getOut());
        return 0;
    }
}
