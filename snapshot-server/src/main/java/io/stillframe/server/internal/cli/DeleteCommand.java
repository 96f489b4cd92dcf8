package io.stillframe.server.internal.cli;

import static io.stillframe.server.internal.cli.CliConventions.require;

import io.stillframe.Deletion;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.typed.Backend;
import java.io.IOException;
import java.io.PrintWriter;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code stillframe delete}. */
@Command(
        description = "Empties the member's segment of an object, or of all under a prefix.",
        footer = {"", "Examples:", "  stillframe delete stock --if-version 7", "  stillframe rm --prefix team/"})
final class DeleteCommand extends WriteCommand {
    @Parameters(arity = "0..1", paramLabel = "NAME", description = "The object.")
    @Nullable
    String name;

    @Option(names = "--prefix", paramLabel = "P", description = "Every object whose name starts with P: all or none.")
    @Nullable
    String prefix;

    @Override
    void run(Endpoint member, PrintWriter out) throws IOException {
        require(spec, (name == null) != (prefix == null), "give either NAME or --prefix");
        if (name != null) {
            write(name, null, out);
        } else if (prefix != null) {
            deleteAll(prefix, out);
        }
    }

    private void deleteAll(String start, PrintWriter out) throws IOException {
        require(spec, ifVersion == null, "--if-version takes one NAME, not --prefix");
        require(spec, !start.isEmpty(), "--prefix must not be empty");
        Backend backend = members();
        Deletion deletion = outcome(() -> backend.deletePrefix(Names.check(start)));
        String words = "Emptied " + deletion.deleted() + " of member "
                + deletion.receipt().member() + "'s segments under " + start;
        print(
                deletion.receipt(),
                words,
                document -> {
                    document.writeStringField("prefix", start);
                    document.writeNumberField("deleted", deletion.deleted());
                },
                out);
    }
}
