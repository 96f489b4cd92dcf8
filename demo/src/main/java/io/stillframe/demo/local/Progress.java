package io.stillframe.demo.local;

import io.stillframe.server.internal.cli.CliConventions;
import java.io.PrintWriter;
import java.time.Duration;

/** What a long command is doing: one line that is rewritten on a terminal, and an occasional line in a log. */
public final class Progress implements AutoCloseable {
    private static final Duration BETWEEN_LINES = Duration.ofSeconds(10);
    private static final String ERASE_LINE = "\r\u001b[K";

    private final PrintWriter err;
    private final boolean terminal = CliConventions.onTerminal();
    private long nextLine = System.nanoTime();

    public Progress(PrintWriter err) {
        this.err = err;
    }

    public void show(String text) {
        if (terminal) {
            err.print(ERASE_LINE + text);
            err.flush();
        } else if (System.nanoTime() - nextLine >= 0) {
            nextLine = System.nanoTime() + BETWEEN_LINES.toNanos();
            err.println(text);
        }
    }

    @Override
    public void close() {
        if (terminal) {
            show("");
        }
    }
}
