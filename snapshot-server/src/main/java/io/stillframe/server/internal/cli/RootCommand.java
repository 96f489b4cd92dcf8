package io.stillframe.server.internal.cli;

import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.HelpCommand;

/** The {@code stillframe} command itself. Each runnable jar gives it a list of subcommands. */
@Command(name = "stillframe", description = "An atomic snapshot service for members that do not trust each other.")
public final class RootCommand {
    private RootCommand() {}

    /**
     * Builds the command line for these arguments.
     *
     * @param commands the subcommands in the order of the help, which tells a new user to start with the first; {@code
     *     completion} and {@code help} are added
     */
    public static CommandLine create(Map<String, Class<?>> commands, String... args) {
        Map<String, Class<?>> loaded = new LinkedHashMap<>();
        // Reading a command's options loads its classes, so the others are left out when the arguments name one.
        if (args.length > 0 && commands.containsKey(args[0])) {
            loaded.put(args[0], commands.get(args[0]));
        } else {
            loaded.putAll(commands);
            loaded.put("completion", CompletionCommand.class);
            loaded.put("help", HelpCommand.class);
        }
        CommandLine root = new CommandLine(new RootCommand());
        loaded.forEach(root::addSubcommand);
        String first = commands.keySet().iterator().next();
        root.getCommandSpec()
                .usageMessage()
                .footer(
                        "",
                        "Start with `stillframe " + first + "`. Each command has its own --help.",
                        "Exit codes: 0 done, 1 failed, 2 wrong usage.");
        return CliConventions.applyTo(root);
    }
}
