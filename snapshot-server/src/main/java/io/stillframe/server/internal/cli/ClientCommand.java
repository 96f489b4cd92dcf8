package io.stillframe.server.internal.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.util.List;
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
            split = ",",
            defaultValue = "${env:STILLFRAME_URL:-127.0.0.1:7400}",
            description =
                    "The member. Reads move to further ones if it fails. Default: $STILLFRAME_URL, or 127.0.0.1:7400.")
    List<String> urls;

    @Option(names = "--json", description = "Prints JSON, as the HTTP API does.")
    boolean json;

    @Mixin
    ConnectionOptions access;

    abstract void run(Endpoint member, PrintWriter out) throws IOException;

    @Override
    public final Integer call() throws IOException {
        // The JVM puts this character in place of bytes that are not valid in the locale's encoding.
        if (spec.commandLine().getParseResult().originalArgs().stream().anyMatch(word -> word.indexOf('\uFFFD') >= 0)) {
            throw new IOException(
                    "an argument is not text in this locale's encoding: use UTF-8, or give a value by --file");
        }
        run(access.at(urls).get(0), spec.commandLine().getOut());
        return 0;
    }

    static void requireWritten(PrintWriter out) throws IOException {
        if (out.checkError()) {
            throw new IOException("cannot write the whole scan to standard output");
        }
    }
}
