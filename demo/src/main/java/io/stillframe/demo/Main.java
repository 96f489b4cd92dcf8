package io.stillframe.demo;

import io.stillframe.demo.bench.BenchCommand;
import io.stillframe.demo.campaign.CampaignCommand;
import io.stillframe.demo.hazelcast.HazelcastCommand;
import io.stillframe.demo.ledger.LedgerCommand;
import io.stillframe.demo.local.RogueCommand;
import io.stillframe.server.internal.cli.CliConventions;
import io.stillframe.server.internal.cli.RootCommand;
import io.stillframe.server.internal.cli.ServerMain;
import java.util.LinkedHashMap;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point of {@code stillframe.jar}: the operator's commands, and those for demonstrations and tests. */
public final class Main {
    private Main() {}

    /** The commands, in the order of the help. */
    private static Map<String, Class<?>> commands() {
        Map<String, Class<?>> commands = new LinkedHashMap<>();
        commands.put("demo", DemoCommand.class);
        commands.putAll(ServerMain.commands());
        commands.put("rogue", RogueCommand.class);
        commands.put("campaign", CampaignCommand.class);
        commands.put("bench", BenchCommand.class);
        commands.put("simulate", SimulateCommand.class);
        commands.put("simulate-service", SimulateServiceCommand.class);
        commands.put("example", Examples.class);
        return commands;
    }

    @Command(
            description = "Runs an example application.",
            subcommands = {LedgerCommand.class, HazelcastCommand.class})
    static final class Examples {}

    public static void main(String[] args) {
        CliConventions.runAndExit(commandLine(args), args);
    }

    static CommandLine commandLine(String... args) {
        return RootCommand.create(commands(), args);
    }
}
