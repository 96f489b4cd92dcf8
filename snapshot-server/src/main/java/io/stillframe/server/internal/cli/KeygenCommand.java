package io.stillframe.server.internal.cli;

import static io.stillframe.server.internal.cli.CliConventions.require;

import io.stillframe.internal.config.Address;
import io.stillframe.internal.config.MemberDirectory;
import io.stillframe.internal.config.Setup;
import io.stillframe.internal.trust.Cluster;
import java.io.PrintWriter;
import java.nio.file.Path;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code stillframe keygen}. */
@Command(
        description = "Makes one member's private key, and a public card to send to the others.",
        footer = {
            "",
            "Example:",
            "  stillframe keygen --dir cluster --member 2 --bus b.example.org:7500 --http b.example.org:7400"
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class KeygenCommand implements Runnable {
    @Spec
    CommandSpec spec;

    @Option(names = "--dir", paramLabel = "D", required = true, description = "Where to write member-I/ and the card.")
    Path dir;

    @Option(names = "--member", paramLabel = "I", required = true, description = "Its number, as agreed. From 0.")
    int member;

    @Option(names = "--bus", paramLabel = "HOST:PORT", required = true, description = "Where members reach it.")
    Address bus;

    @Option(names = "--http", paramLabel = "HOST:PORT", required = true, description = "Where clients reach it.")
    Address http;

    @Override
    public void run() {
        int last = Cluster.MAX_MEMBERS - 1;
        require(spec, member >= 0 && member <= last, "--member must be from 0 to " + last);
        Path card = Setup.keygen(dir, member, bus, http);
        PrintWriter out = spec.commandLine().getOut();
        out.println("Keep " + MemberDirectory.path(dir, member) + " private. Send " + card + " to the others.");
        out.println("With everyone's cards, run: stillframe init --dir " + CliText.forShell(dir) + " --from CARD...");
        out.println("To start from backups, run `stillframe restore --cards` instead.");
    }
}
