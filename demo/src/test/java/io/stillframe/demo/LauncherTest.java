package io.stillframe.demo;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.demo.local.Jvm;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.jar.JarOutputStream;
import java.util.jar.Manifest;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The script {@code ./stillframe}, in a clone whose Maven and Java are scripts that say how they were called. */
class LauncherTest {
    private static final FileTime LONG_AGO = FileTime.fromMillis(1_000_000_000_000L);

    @TempDir
    Path dir;

    private Path clone;

    @BeforeEach
    void cloneIntoAPathWithSpaces() throws IOException {
        clone = Files.createDirectory(dir.resolve("my clone")).toRealPath();
        Files.createDirectories(clone.resolve("demo/src/main"));
        for (String file : List.of("pom.xml", "demo/pom.xml", "jvm.options")) {
            Files.createFile(clone.resolve(file));
        }
        script(clone.resolve("stillframe"), Files.readString(Path.of("../stillframe")));
        Files.createSymbolicLink(dir.resolve("link"), Path.of("my clone/stillframe"));
        Files.createDirectory(dir.resolve("bin"));
        script(dir.resolve("bin/java"), "#!/bin/sh\nprintf '%s\\n' $$ \"$@\"\n");
        maven("echo build >>builds; touch demo/target/next.jar; echo '[INFO] BUILD SUCCESS'");
    }

    @Test
    void buildsOnceForAllWhoStartTogetherAndThenBecomesTheJvm() throws Exception {
        for (Launched each : List.of(launch("a b", "*"), launch("a b", "*"), launch("a b", "*"))) {
            List<String> expected = List.of(
                    "" + each.process().pid(),
                    "@" + clone.resolve("jvm.options"),
                    "-Xmx1g",
                    "-Dx=y",
                    "-jar",
                    clone.resolve("demo/target/stillframe.jar").toString(),
                    "a b",
                    "*");
            assertEquals(
                    expected,
                    each.awaitExit()
                            .done()
                            .lines()
                            .filter(line -> !line.contains("HugePages"))
                            .toList());
        }
        assertEquals(1, builds());
    }

    @Test
    void buildsAgainWhenASourceIsNewerThanTheJar() throws Exception {
        assertTrue(launch().awaitExit().err().contains("building"));
        assertEquals("", launch().awaitExit().err());

        Files.setLastModifiedTime(clone.resolve("demo/target/stillframe.jar"), LONG_AGO);
        launch().awaitExit().done();
        assertEquals(2, builds());
    }

    @Test
    void aFailedBuildRunsNothingAndADeadBuildersLockStopsNoOne() throws Exception {
        Launched gone = Launched.start(dir, new ProcessBuilder("true"));
        gone.awaitExit();
        Path lock = Files.createDirectory(clone.resolve("demo/target")).resolve("build.lock");
        Files.createSymbolicLink(lock, Path.of("" + gone.process().pid()));
        maven("touch demo/target/next.jar; echo '[ERROR] Main.java: no good'; exit 1");

        Ran ran = launch().awaitExit();
        assertEquals(1, ran.exit());
        assertEquals("", ran.out());
        assertTrue(ran.err().contains("no good") && ran.err().contains("the build failed"), ran.err());
        assertFalse(Files.exists(clone.resolve("demo/target/stillframe.jar")) || Files.isSymbolicLink(lock));
    }

    @Test
    void outsideACloneItRunsTheJarBesideIt() throws Exception {
        Files.delete(clone.resolve("pom.xml"));
        launch().awaitExit().assertFailed("stillframe.jar");

        Path jar = Files.createFile(clone.resolve("stillframe.jar"));
        assertTrue(launch().awaitExit().done().contains(jar.toString()));

        Path serverJar = Files.createFile(clone.resolve("stillframe-server.jar"));
        assertTrue(launch().awaitExit().done().contains(serverJar.toString()), "it comes first");
        Files.delete(jar);
        assertTrue(launch().awaitExit().done().contains(serverJar.toString()));

        Files.delete(clone.resolve("jvm.options"));
        launch().awaitExit().assertFailed("jvm.options");
    }

    @ParameterizedTest
    @CsvSource({
        "STILLFRAME_JAVA_OPTS, -XX:+UseG1GC, G1",
        "JAVA_TOOL_OPTIONS, -Dx=y -XX:+UseParallelGC, Parallel",
        "JDK_JAVA_OPTIONS, -XX:+UseG1GC, G1",
        "JAVA_TOOL_OPTIONS, -Dx=y, Serial"
    })
    void aUsersCollectorReplacesOursHereAndInLocalMembers(String variable, String flags, String collector)
            throws Exception {
        Map<String, String> environment = Map.of(variable, flags);
        String used = onRealJava(environment).err();

        assertTrue(used.contains("-XX:+Use" + collector + "GC"), used);
        assertEquals(collector.equals("Serial"), used.contains("-XX:MaxNewSize"), used);
        assertEquals(collector.equals("Serial"), Jvm.launcherFlags(environment).contains("-XX:+UseSerialGC"));
    }

    @Test
    void aMistypedFlagIsNamed() throws Exception {
        Ran ran = onRealJava(Map.of("STILLFRAME_JAVA_OPTS", "-XX:+UseG2GC"));
        assertEquals(1, ran.exit());
        assertTrue(ran.err().contains("Unrecognized VM option 'UseG2GC'"), ran.err());
    }

    /** With the real flags, on a JVM that prints them and exits. */
    private Ran onRealJava(Map<String, String> environment) throws Exception {
        Files.writeString(clone.resolve("jvm.options"), Files.readString(Path.of("../jvm.options")));
        new JarOutputStream(Files.newOutputStream(clone.resolve("empty.jar")), new Manifest()).close();
        maven("cp empty.jar demo/target/next.jar; echo '[INFO] BUILD SUCCESS'");
        Map<String, String> all = new HashMap<>(environment);
        all.merge("STILLFRAME_JAVA_OPTS", " -XX:+PrintCommandLineFlags -version", String::concat);
        all.put("JAVA_HOME", System.getProperty("java.home"));
        return launch(all).awaitExit();
    }

    private Launched launch(String... arguments) throws IOException {
        return launch(Map.of(), arguments);
    }

    private Launched launch(Map<String, String> environment, String... arguments) throws IOException {
        List<String> command = new ArrayList<>(List.of(dir.resolve("link").toString()));
        command.addAll(List.of(arguments));
        ProcessBuilder launcher = new ProcessBuilder(command);
        launcher.environment().put("JAVA_HOME", dir.toString());
        launcher.environment().put("STILLFRAME_JAVA_OPTS", "-Xmx1g -Dx=y");
        launcher.environment().merge("PATH", dir.resolve("bin") + ":", (path, ours) -> ours + path);
        launcher.environment().putAll(environment);
        return Launched.start(dir, launcher);
    }

    private int builds() throws IOException {
        return Files.readAllLines(clone.resolve("builds")).size();
    }

    private void maven(String body) throws IOException {
        script(dir.resolve("bin/mvn"), "#!/bin/sh\n" + body + "\n");
    }

    private static void script(Path file, String text) throws IOException {
        assertTrue(Files.writeString(file, text).toFile().setExecutable(true));
    }
}
