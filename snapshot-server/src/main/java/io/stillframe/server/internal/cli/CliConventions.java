package io.stillframe.server.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.internal.config.Address;
import io.stillframe.internal.config.Setup;
import io.stillframe.internal.config.StartupException;
import io.stillframe.internal.json.Spelling;
import java.io.Console;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.PrintWriter;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.Arrays;
import java.util.Map;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import picocli.CommandLine;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.TypeConversionException;
import picocli.CommandLine.UnmatchedArgumentException;

/** What all commands have in common: help, durations, UTF-8, exit codes, and one line for a failure. */
public final class CliConventions {
    private static final Pattern DURATION = Pattern.compile("(\\d{1,6}(?:\\.\\d{1,6})?)(ms|s|m|h)");
    private static final Pattern CHOICES = Pattern.compile("\\[([\\w, -]+)] \\(case-insensitive\\)");
    private static final Map<String, Long> MILLIS = Map.of("ms", 1L, "s", 1000L, "m", 60_000L, "h", 3_600_000L);

    private CliConventions() {}

    /** Applies the conventions to a root command and to the subcommands that it has now. */
    public static CommandLine applyTo(CommandLine root) {
        addHelp(root.getCommandSpec());
        return root.setExpandAtFiles(false)
                .setCaseInsensitiveEnumValuesAllowed(true)
                .setUsageHelpWidth(100)
                .setUsageHelpLongOptionsMaxWidth(28)
                .registerConverter(Duration.class, CliConventions::duration)
                .registerConverter(Address.class, CliConventions::address)
                .setOut(new PrintWriter(new FileOutputStream(FileDescriptor.out), true, UTF_8))
                .setErr(new PrintWriter(System.err, true, UTF_8))
                .setParameterExceptionHandler((wrong, args) -> wrongUsage(wrong))
                .setExecutionExceptionHandler((failure, command, parsed) -> failed(failure, command));
    }

    /** Runs a root command that {@link #applyTo} has set up, and exits with its exit code. */
    public static void runAndExit(CommandLine root, String... args) {
        if (root.getSubcommands().values().stream().allMatch(sub -> logsNothing(sub.getCommand()))) {
            Logs.installIfAThreadFails();
        } else {
            Logs.install();
        }
        // picocli lets an Error through, such as that of a native library that cannot be loaded.
        Thread.currentThread().setUncaughtExceptionHandler((thread, error) -> System.exit(failed(error, root)));
        exit(root.execute(Utf8Arguments.restore(args)));
    }

    private static boolean logsNothing(Object command) {
        return command instanceof ClientCommand && !(command instanceof WatchCommand);
    }

    /**
     * The JVM waits 300 ms at its exit for a thread in native code, as an HTTP client's selector always is. JDK 17 has no
     * method that closes a client, but the thread ends when it is interrupted.
     */
    static void exit(int exitCode) {
        Thread[] threads = new Thread[2 * Thread.activeCount()];
        for (Thread thread : Arrays.copyOf(threads, Thread.enumerate(threads))) {
            if (thread.getName().startsWith("HttpClient-") && thread.getName().endsWith("-SelectorManager")) {
                thread.interrupt();
            }
        }
        System.exit(exitCode);
    }

    /** Ends the command with a usage error unless the condition holds. */
    public static void require(CommandSpec command, boolean condition, String otherwise) {
        if (!condition) {
            throw new ParameterException(command.commandLine(), otherwise);
        }
    }

    /** Ends the command with a usage error unless all of a local cluster's ports are valid. */
    public static void requireBasePort(CommandSpec command, int basePort, int members) {
        int highest = 65535 - Setup.BUS_PORT_OFFSET - (members - 1);
        require(command, basePort >= 1 && basePort <= highest, "--base-port must be from 1 to " + highest);
    }

    /** Whether this runs on a terminal. Some JDKs after 17 have a console even in a pipe, and a method to tell. */
    @SuppressWarnings("SystemConsoleNull")
    public static boolean onTerminal() {
        Console console = System.console();
        try {
            return console != null
                    && (boolean) Console.class.getMethod("isTerminal").invoke(console);
        } catch (ReflectiveOperationException olderJdk) {
            return true;
        }
    }

    private static Address address(String text) {
        try {
            return Address.parse(text);
        } catch (StartupException wrong) {
            throw new TypeConversionException(wrong.getMessage());
        }
    }

    private static void addHelp(CommandSpec command) {
        if (command.findOption("--help") == null) {
            command.mixinStandardHelpOptions(true);
        }
        String version = CliConventions.class.getPackage().getImplementationVersion();
        command.version("stillframe " + Objects.requireNonNullElse(version, "(not run from its jar)"));
        command.usageMessage().sortOptions(false).abbreviateSynopsis(true);
        command.subcommands().values().forEach(sub -> addHelp(sub.getCommandSpec()));
    }

    static Duration duration(String text) {
        Matcher parts = DURATION.matcher(text);
        if (text.equals("0")) {
            return Duration.ZERO;
        } else if (!parts.matches()) {
            throw new TypeConversionException("'" + text + "' is not a duration such as 25ms, 1.5s or 10m");
        }
        long unit = Objects.requireNonNull(MILLIS.get(parts.group(2)));
        return Duration.ofMillis(new BigDecimal(parts.group(1))
                .multiply(BigDecimal.valueOf(unit))
                .longValue());
    }

    private static int wrongUsage(ParameterException wrong) {
        CommandLine command = wrong.getCommandLine();
        if (command.getParseResult() != null
                && command.getParseResult().originalArgs().isEmpty()) {
            command.usage(command.getErr());
            return ExitCode.USAGE;
        }
        String cause = CHOICES.matcher(CliText.cause(wrong)).replaceFirst(found -> asWritten(found.group(1)));
        String advice = "see `" + command.getCommandSpec().qualifiedName() + " --help`";
        if (wrong instanceof UnmatchedArgumentException unmatched) {
            // picocli compares pairs of letters, by which gte is nearest to delete.
            advice = unmatched.getSuggestions().stream()
                    .filter(name -> name.startsWith("-")
                            || name.regionMatches(
                                    true, 0, unmatched.getUnmatched().get(0), 0, 1))
                    .findFirst()
                    .map(name -> "did you mean " + name + "?")
                    .orElse(advice);
        }
        command.getErr().println("stillframe: " + cause + " (" + advice + ")");
        return ExitCode.USAGE;
    }

    /** picocli lists the names of an enum's constants, where {@code LOG_F} is written {@code log-f}. */
    private static String asWritten(String choices) {
        return Stream.of(choices.split(", ", -1))
                .map(Spelling::ofName)
                .distinct()
                .toList()
                .toString();
    }

    private static int failed(Throwable failure, CommandLine command) {
        command.getErr().println("stillframe: " + CliText.cause(failure));
        if (System.getenv("STILLFRAME_TRACE") != null) {
            failure.printStackTrace(command.getErr());
        }
        return ExitCode.SOFTWARE;
    }
}
