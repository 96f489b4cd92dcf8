package io.stillframe.server.internal.cli;

import java.io.PrintWriter;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine.Model.CommandSpec;

/** Shows on standard error how far a long command has come. A short one shows nothing. */
final class SegmentCounter implements AutoCloseable {
    private static final int WORTH_SHOWING = 100;

    private final PrintWriter err;
    private final String verb;
    private final boolean terminal = CliConventions.onTerminal();
    private long shownAt = System.nanoTime();
    private long segments;
    private boolean shown;

    SegmentCounter(CommandSpec command, String verb) {
        this.err = command.commandLine().getErr();
        this.verb = verb;
    }

    void one() {
        add(1);
    }

    void add(long more) {
        segments += more;
        long now = System.nanoTime();
        if (segments >= WORTH_SHOWING && now - shownAt >= TimeUnit.MILLISECONDS.toNanos(terminal ? 250 : 1000)) {
            shownAt = now;
            shown = true;
            err.print(verb + " " + describe(segments) + "..." + (terminal ? "\r" : System.lineSeparator()));
            err.flush();
        }
    }

    long count() {
        return segments;
    }

    static String describe(long segments) {
        return segments + (segments == 1 ? " segment" : " segments");
    }

    @Override
    public void close() {
        if (shown && terminal) {
            err.print("\033[K");
            err.flush();
        }
    }
}
