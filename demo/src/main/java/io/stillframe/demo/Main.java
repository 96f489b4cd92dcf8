package io.stillframe.demo;

import io.stillframe.demo.bench.BenchCommand;
import io.stillframe.demo.campaign.CampaignCommand;
import io.stillframe.demo.hazelcast.HazelcastCommand;
import io.stillframe.demo.ledger.LedgerCommand;
import io.stillframe.demo.local.RogueCommand;
import io.stillframe.server.internal.cli.CompletionCommand;
import io.stillframe.server.internal.cli.DeleteCommand;
import io.stillframe.server.internal.cli.InitCommand;
import io.stillframe.server.internal.cli.KeygenCommand;
import io.stillframe.server.internal.cli.CliConventions;
import io.stillframe.server.internal.cli.ScanCommand;
import io.stillframe.server.internal.cli.ServeCommand;
import io.stillframe.server.internal.cli.StatusCommand;
import io.stillframe.server.internal.cli.UpdateCommand;
import io.stillframe.server.internal.cli.WatchCommand;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Set;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.HelpCommand;

/** The root of the command line. */
@Command(
        name = "stillframe",
        description = "An atomic snapshot service for members that do not trust each other.",
        footer = {
            "",
            "Start with `stillframe demo`. Each command has its own --help.",
            "Exit codes: 0 done, 1 failed, 2 wrong usage."
        })
public final class Main {
    private static final Set<String> ABOUT_ALL = Set.of("completion", "help");

    private Main() {}

    /** The commands, in the order of the help. */
    private static Map<String, Class<?>> commands() {
        Map<String, Class<?>> commands = new LinkedHashMap<>();
        commands.put("demo", DemoCommand.class);
        commands.put("init", InitCommand.class);
        commands.put("keygen", KeygenCommand.class);
        commands.put("serve", ServeCommand.class);
        commands.put("update", UpdateCommand.class);
        commands.put("delete", DeleteCommand.class);
        commands.put("scan", ScanCommand.class);
        commands.put("watch", WatchCommand.class);
        commands.put("status", StatusCommand.class);
        commands.put("rogue", RogueCommand.class);
        commands.put("campaign", CampaignCommand.class);
        commands.put("bench", BenchCommand.class);
        commands.put("simulate", SimulateCommand.class);
        commands.put("simulate-service", SimulateServiceCommand.class);
        commands.put("example", Examples.class);
        commands.put("completion", CompletionCommand.class);
        commands.put("help", HelpCommand.class);
        return commands;
    }

    @Command(
            description = "Runs an example application.",
            subcommands = {LedgerCommand.class, HazelcastCommand.class})
    static final class Examples {}

    public static void main(String[] args) {
        CliConventions.runAndExit(commandLine(args), args);
    }

    /** Reading a command's options loads its classes, so the others are left out when the arguments name one. */
    static CommandLine commandLine(String... args) {
        Map<String, Class<?>> commands = commands();
        if (args.length > 0 && commands.containsKey(args[0]) && !ABOUT_ALL.contains(args[0])) {
            commands = Map.of(args[0], commands.get(args[0]));
        }
        CommandLine root = new CommandLine(new Main());
        commands.forEach(root::addSubcommand);
        return CliConventions.applyTo(root);
    }
}
