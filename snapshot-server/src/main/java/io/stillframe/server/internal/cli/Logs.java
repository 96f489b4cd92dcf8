package io.stillframe.server.internal.cli;

import io.stillframe.internal.json.Printable;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.util.Locale;
import java.util.logging.ConsoleHandler;
import java.util.logging.Formatter;
import java.util.logging.Level;
import java.util.logging.LogManager;
import java.util.logging.LogRecord;
import java.util.logging.Logger;

/** The log of a command: one line for each event on standard error, with only the warnings of libraries. */
public final class Logs {
    private Logs() {}

    /** Does nothing if the user has configured java.util.logging. */
    public static void install() {
        if (System.getProperty("java.util.logging.config.file") != null) {
            return;
        }
        LogManager.getLogManager().reset();
        ConsoleHandler handler = new ConsoleHandler();
        handler.setFormatter(new OneLine());
        Logger root = Logger.getLogger("");
        root.addHandler(handler);
        root.setLevel(Level.WARNING);
        Ours.LOGGER.setLevel(Level.INFO);
        Thread.setDefaultUncaughtExceptionHandler(Logs::threadFailed);
    }

    /** For a short command that logs nothing else, and so need not load java.util.logging. */
    static void installIfAThreadFails() {
        Thread.setDefaultUncaughtExceptionHandler((thread, failure) -> {
            install();
            threadFailed(thread, failure);
        });
    }

    private static void threadFailed(Thread thread, Throwable failure) {
        Ours.LOGGER.log(Level.SEVERE, "thread " + thread.getName() + " failed", failure);
    }

    /** Kept in a field, because java.util.logging forgets the level of a logger that nobody refers to. */
    private static final class Ours {
        static final Logger LOGGER = Logger.getLogger("io.stillframe");
    }

    static final class OneLine extends Formatter {
        private static final DateTimeFormatter TIME =
                new DateTimeFormatterBuilder().appendInstant(3).toFormatter(Locale.ROOT);

        @Override
        public String format(LogRecord event) {
            String cause = event.getThrown() == null ? "" : ": " + CliText.cause(event.getThrown());
            return TIME.format(event.getInstant()) + " " + event.getLevel() + " "
                    + Printable.line(String.valueOf(formatMessage(event))) + cause + System.lineSeparator();
        }
    }
}
