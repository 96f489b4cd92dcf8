package io.stillframe.demo.hazelcast;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.demo.local.ClusterPorts;
import io.stillframe.demo.local.Directories;
import io.stillframe.demo.local.Jvm;
import io.stillframe.server.internal.cli.CliConventions;
import io.stillframe.server.internal.cli.Signals;
import io.stillframe.vertx.EmbeddedMember;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import picocli.CommandLine.Command;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code stillframe example hazelcast}. */
@Command(name = "hazelcast", description = "Embeds members as verticles in the JVMs of a Hazelcast-clustered Vert.x.")
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public final class HazelcastCommand implements Callable<Integer> {
    private static final int MAX_JVMS = 7;
    private static final int TIMEOUT_SECONDS = 150;

    @Spec
    CommandSpec spec;

    @Option(names = "--members", paramLabel = "N", description = "How many JVMs to start. Default: 4.")
    int members = 4;

    private final List<Process> jvms = new ArrayList<>();

    @Override
    public Integer call() throws IOException {
        CliConventions.require(spec, members >= 1 && members <= MAX_JVMS, "--members must be from 1 to " + MAX_JVMS);
        CompletableFuture<Void> interrupted = Signals.stopRequested();
        Path directory = Files.createTempDirectory("stillframe-hazelcast");
        try {
            EmbeddedMember.createLocalCluster(directory, members, ClusterPorts.freeBase(members));
            print("Starting " + members + " JVMs, each with a warehouse and a Stillframe member in it.");
            // The first JVM starts alone, or each would create a Hazelcast cluster of its own.
            launch(directory);
            relay(0, interrupted);
            while (jvms.size() < members) {
                launch(directory);
            }
            for (int number = 1; number < members; number++) {
                relay(number, interrupted);
            }
            for (int number = 0; number < members; number++) {
                relay(number, interrupted);
            }
            return 0;
        } finally {
            jvms.forEach(Process::destroyForcibly);
            jvms.forEach(jvm -> jvm.onExit().join());
            Directories.delete(directory);
        }
    }

    private void launch(Path directory) throws IOException {
        List<String> arguments = List.of(directory.toString(), String.valueOf(jvms.size()));
        jvms.add(Jvm.running(Application.class, List.of("-XX:TieredStopAtLevel=1"), arguments)
                .redirectError(ProcessBuilder.Redirect.INHERIT)
                .start());
    }

    /** Prints a JVM's next line. Each has two: that it has joined, and what its warehouse sees. */
    private void relay(int number, CompletableFuture<Void> interrupted) throws IOException {
        CompletableFuture<String> line = CompletableFuture.supplyAsync(() ->
                        jvms.get(number).inputReader(UTF_8).lines().findFirst().orElse(""))
                .completeOnTimeout("", TIMEOUT_SECONDS, TimeUnit.SECONDS);
        CompletableFuture.anyOf(line, interrupted).join();
        String text = line.getNow("");
        if (text.isEmpty()) {
            throw new IOException(
                    interrupted.isDone() ? "interrupted" : "JVM " + number + " ended or stopped printing");
        }
        print(text);
    }

    private void print(String line) {
        spec.commandLine().getOut().println(line);
    }
}
