package io.stillframe.server.internal.cli;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.HelpCommand;

/** The {@code stillframe} command itself. Each runnable jar gives it a list of subcommands. */
@Command(name = "stillframe", description = "An atomic snapshot service for members that do not trust each other.")
public final class RootCommand {
    /** The names that these commands have in other stores. */
    private static final Map<String, List<String>> ALIASES = Map.of(
            "scan",
            List.of("get"),
            "update",
            List.of("put", "set"),
            "delete",
            List.of("rm", "del"),
            "list",
            List.of("ls"));

    private RootCommand() {}

    /**
     * Builds the command line for these arguments.
     *
     * @param commands the subcommands in the order of the help, which tells a new user to start with the first; {@code
     *     list}, {@code completion} and {@code help} are added
     */
    public static CommandLine create(Map<String, Class<?>> commands, String... args) {
        // picocli would load java.sql and java.time to convert types that no option has.
        System.setProperty("picocli.converters.excludes", "java\\.(sql|time)\\..*");
        Map<String, Class<?>> loaded = new LinkedHashMap<>();
        commands.forEach((name, command) -> {
            loaded.put(name, command);
            if (name.equals("scan")) {
                loaded.put("list", ListCommand.class);
            }
        });
        // Reading a command's options loads its classes, so the others are left out when the arguments name one.
        Optional<String> named = loaded.keySet().stream()
                .filter(name -> args.length > 0
                        && (name.equals(args[0]) || aliases(name).contains(args[0])))
                .findFirst();
        if (named.isPresent()) {
            Class<?> command = Objects.requireNonNull(loaded.get(named.get()));
            loaded.clear();
            loaded.put(args[0], command);
        } else {
            loaded.put("completion", CompletionCommand.class);
            loaded.put("help", HelpCommand.class);
        }
        CommandLine root = new CommandLine(new RootCommand());
        loaded.forEach((name, command) ->
                root.addSubcommand(name, command, aliases(name).toArray(String[]::new)));
        String first = commands.keySet().iterator().next();
        root.getCommandSpec()
                .usageMessage()
                .footer(
                        "",
                        "Start with `stillframe " + first + "`. Each command has its own --help.",
                        "Exit codes: 0 done, 1 failed, 2 wrong usage.");
        return CliConventions.applyTo(root);
    }

    private static List<String> aliases(String command) {
        return ALIASES.getOrDefault(command, List.of());
    }
}
