package io.stillframe.server.internal.cli;

import io.stillframe.internal.json.Printable;
import io.stillframe.internal.trust.Cluster;
import picocli.CommandLine.Model.CommandSpec;

/** What a command tells on standard error although it succeeds. */
final class CliWarnings {
    private CliWarnings() {}

    static void print(CommandSpec command, String warning) {
        command.commandLine().getErr().println("stillframe: warning: " + Printable.line(warning));
    }

    static void ifNoFaultIsTolerated(CommandSpec command, Cluster cluster) {
        if (cluster.f() == 0) {
            print(
                    command,
                    "f = 0: this cluster stops if any member does, or lies. It takes 4 members to tolerate one fault");
        }
    }
}
