package io.stillframe.server.internal.cli;

import java.io.IOException;
import java.io.PrintWriter;
import java.io.Writer;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;

/**
 * Does what a {@code client} or a {@code member} usually does, so that the launcher can note which classes that loads.
 * It talks only to itself, on loopback, and has its files in the working directory.
 */
public final class Rehearsal {
    private static final long LIMIT_SECONDS = 30;

    private Rehearsal() {}

    public static void main(String[] args) throws IOException, InterruptedException {
        CompletableFuture.delayedExecutor(LIMIT_SECONDS, TimeUnit.SECONDS)
                .execute(() -> Runtime.getRuntime().halt(1));
        Thread.currentThread().setUncaughtExceptionHandler((thread, failure) -> {
            System.err.println(CliText.cause(failure));
            CliConventions.exit(1);
        });
        if (args[0].equals("member")) {
            MemberRehearsal.run();
        } else {
            ClientRehearsal.run();
        }
        ServerMain.main(new String[] {"scan", "--version"});
    }

    /** Throws {@link IllegalStateException} if the command fails. */
    static void run(String command) {
        if (!attempt(command)) {
            throw new IllegalStateException("`" + command + "` failed");
        }
    }

    /** Whether the command succeeds. */
    static boolean attempt(String command) {
        String[] words = command.split(" ", -1);
        PrintWriter out = new PrintWriter(Writer.nullWriter());
        return RootCommand.create(ServerMain.commands(), words)
                        .setOut(out)
                        .setErr(out)
                        .execute(words)
                == 0;
    }
}
