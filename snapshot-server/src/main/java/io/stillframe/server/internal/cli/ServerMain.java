package io.stillframe.server.internal.cli;

import java.util.LinkedHashMap;
import java.util.Map;

/** The entry point of {@code stillframe-server.jar}. */
public final class ServerMain {
    private ServerMain() {}

    /** The operator's commands, in the order of the help. */
    public static Map<String, Class<?>> commands() {
        Map<String, Class<?>> commands = new LinkedHashMap<>();
        commands.put("init", InitCommand.class);
        commands.put("keygen", KeygenCommand.class);
        commands.put("serve", ServeCommand.class);
        commands.put("update", UpdateCommand.class);
        commands.put("delete", DeleteCommand.class);
        commands.put("scan", ScanCommand.class);
        commands.put("watch", WatchCommand.class);
        commands.put("status", StatusCommand.class);
        commands.put("backup", BackupCommand.class);
        commands.put("verify", VerifyCommand.class);
        commands.put("restore", RestoreCommand.class);
        commands.put("export", ExportCommand.class);
        commands.put("import", ImportCommand.class);
        return commands;
    }

    public static void main(String[] args) {
        CliConventions.runAndExit(RootCommand.create(commands(), args), args);
    }
}
