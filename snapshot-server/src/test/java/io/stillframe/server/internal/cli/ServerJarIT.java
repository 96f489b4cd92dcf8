package io.stillframe.server.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.Stillframe;
import io.stillframe.client.HttpStillframe;
import io.stillframe.internal.config.Setup;
import io.stillframe.internal.ports.FreePorts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The jar that operators install: what it holds, and that it needs nothing else to run a member. */
class ServerJarIT {
    private static final String JAR = System.getProperty("server.jar");
    private static final Duration TIMEOUT = Duration.ofSeconds(90);
    private static final Pattern NOT_FOR_OPERATORS = Pattern.compile(
            "^io/stillframe/.*(?i:demo|rogue|simulat|bench|history|FreePorts)|^com/hazelcast/|/cluster/hazelcast/");

    @TempDir
    Path dir;

    @Test
    void holdsNoRogueSimulatorBenchmarkOrHazelcast() throws IOException {
        try (JarFile jar = new JarFile(JAR)) {
            List<String> unwanted = jar.stream()
                    .map(JarEntry::getName)
                    .filter(NOT_FOR_OPERATORS.asPredicate())
                    .toList();
            assertEquals(List.of(), unwanted);
            assertEquals(
                    "io.stillframe.server",
                    jar.getManifest().getMainAttributes().getValue("Automatic-Module-Name"));
        }
    }

    @Test
    void offersExactlyTheOperatorsCommands() throws Exception {
        List<String> commands = run("--help")
                .lines()
                .filter(line -> line.matches("  [a-z].*"))
                .map(line -> line.strip().split("[ ,]", 2)[0])
                .toList();
        assertEquals(
                List.of(
                        "init",
                        "keygen",
                        "serve",
                        "update",
                        "delete",
                        "scan",
                        "list",
                        "watch",
                        "status",
                        "backup",
                        "verify",
                        "restore",
                        "export",
                        "import",
                        "completion",
                        "help"),
                commands);
    }

    @Test
    void runsAMember() throws Exception {
        int port = FreePorts.base(base -> IntStream.of(base, base + Setup.BUS_PORT_OFFSET));
        run("init", "--members=1", "--dir=.", "--base-port=" + port);
        Process member = start("serve", "--dir=.", "--member=0");
        try {
            Awaitility.await().atMost(TIMEOUT).until(() -> !member.isAlive() || output().contains(" serves "));
            assertTrue(member.isAlive(), output());
            Stillframe client = HttpStillframe.at("http://127.0.0.1:" + port).build();
            client.update("stock", 12).join();
            assertEquals(
                    12, client.scan("stock", Integer.class).join().segment(0).value());
        } finally {
            member.destroyForcibly().waitFor();
        }
    }

    private String run(String... arguments) throws IOException, InterruptedException {
        Process process = start(arguments);
        try {
            assertTrue(process.waitFor(TIMEOUT.toSeconds(), TimeUnit.SECONDS), "it is still running");
            assertEquals(0, process.exitValue(), output());
            return output();
        } finally {
            process.destroyForcibly();
        }
    }

    private Process start(String... arguments) throws IOException {
        String java = Path.of(System.getProperty("java.home"), "bin", "java").toString();
        List<String> command =
                new ArrayList<>(List.of(java, "-XX:TieredStopAtLevel=1", "-Djava.io.tmpdir=" + dir, "-jar", JAR));
        command.addAll(List.of(arguments));
        return new ProcessBuilder(command)
                .directory(dir.toFile())
                .redirectErrorStream(true)
                .redirectOutput(dir.resolve("output.txt").toFile())
                .start();
    }

    private String output() throws IOException {
        return Files.readString(dir.resolve("output.txt"));
    }
}
