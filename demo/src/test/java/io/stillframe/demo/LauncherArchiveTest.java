package io.stillframe.demo;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The launcher's class-data archives, in an installed directory whose Java is a script. */
class LauncherArchiveTest {
    private static final String FLAG = "-XX:SharedArchiveFile=";

    @TempDir
    Path dir;

    private Path home;
    private Path jar;

    @BeforeEach
    void install() throws IOException {
        home = Files.createDirectory(dir.resolve("my home")).toRealPath();
        jar = Files.createFile(home.resolve("stillframe-server.jar"));
        Files.createFile(home.resolve("jvm.options"));
        Files.copy(Path.of("../stillframe"), home.resolve("stillframe"));
        Files.createDirectory(dir.resolve("bin"));
        Files.createFile(dir.resolve("dumps"));
        javaThatDumps("echo classes >new");
    }

    @Test
    void commandsThatStartTogetherMakeOneAndLeaveNothingElse() throws Exception {
        for (Launched each : List.of(launch("scan", ""), launch("scan", ""), launch("scan", ""))) {
            archiveOf(each);
        }
        Path archive = used("scan").orElseThrow();
        assertEquals(1, dumps());
        assertEquals(List.of(archive), kept());
    }

    @Test
    void aMemberUsesItsOwnButNeverMakesIt() throws Exception {
        Path client = used("scan").orElseThrow();
        assertEquals(Optional.empty(), used("serve"));
        used("init");
        assertNotEquals(client, used("serve").orElseThrow());
        assertEquals(2, dumps());
    }

    @Test
    void anotherJarOrJdkGetsANewOne() throws Exception {
        Path first = used("scan").orElseThrow();
        Files.setLastModifiedTime(dir.resolve("bin/java"), FileTime.fromMillis(1_000_000_000_000L));
        assertNotEquals(first, used("scan").orElseThrow());

        Files.setLastModifiedTime(jar, FileTime.fromMillis(1_000_000_000_000L));
        assertEquals(List.of(used("scan").orElseThrow()), kept());
        assertEquals(3, dumps());
    }

    @Test
    void oneThatIsTruncatedOrThatOthersCanWriteIsReplaced() throws Exception {
        Path archive = used("scan").orElseThrow();
        permit(archive, "rw-r--r--");
        Files.setLastModifiedTime(Files.writeString(archive, "cla"), Files.getLastModifiedTime(jar));
        Path next = used("scan").orElseThrow();
        assertEquals("classes\n", Files.readString(next));

        permit(next, "rw-rw-r--");
        used("scan");
        assertEquals(3, dumps());
    }

    @ParameterizedTest
    @CsvSource({"class-data, rwxrwxr-x", "class-data, rwxr-xrwx", "., rwxrwxrwx"})
    void noneIsUsedWhereOthersCanWrite(String directory, String permissions) throws Exception {
        assertTrue(used("scan").isPresent());
        permit(home.resolve(directory), permissions);
        assertEquals(Optional.empty(), used("scan"));
        assertEquals(1, dumps());
    }

    @Test
    void noneIsMadeForAnotherUserOrTakenFromOne() throws Exception {
        assumeTrue(Files.getAttribute(home, "unix:uid").equals(0), "only root can give a file away");
        Files.setAttribute(used("scan").orElseThrow(), "unix:uid", 54321);
        Files.setAttribute(home, "unix:uid", 54321);
        assertEquals(Optional.empty(), used("scan"));
        assertEquals(1, dumps());
    }

    @Test
    void aFailureToMakeOneIsNotRepeated() throws Exception {
        javaThatDumps("echo half >new; exit 1");
        assertEquals(Optional.empty(), used("scan"));
        assertEquals(Optional.empty(), used("scan"));
        assertEquals(1, dumps());
    }

    @Test
    void aDeadCommandsLockAndFilesAreRemoved() throws Exception {
        Launched gone = Launched.start(dir, new ProcessBuilder("true"));
        gone.awaitExit();
        Path archives = Files.createDirectory(home.resolve("class-data"));
        permit(archives, "rwxr-xr-x");
        Files.createSymbolicLink(
                archives.resolve("lock"), Path.of("" + gone.process().pid()));
        Files.createDirectory(archives.resolve("work." + gone.process().pid()));
        assertEquals(List.of(used("scan").orElseThrow()), kept());
    }

    @Test
    void aUsersOwnChoiceStands() throws Exception {
        assertEquals(Optional.empty(), archiveOf(launch("scan", "-Xshare:off")));
        assertEquals(0, dumps());
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aTerminalIsToldWhileOneIsMade() throws Exception {
        assumeTrue(Files.isExecutable(Path.of("/usr/bin/script")), "script provides the terminal");
        List<String> onTerminal = List.of("script", "-qc", "sh 'my home/stillframe' scan >/dev/null", "/dev/null");
        assertEquals(
                List.of("stillframe: making a class-data archive so that clients start sooner (once for each jar)"),
                launch(onTerminal, "").awaitExit().out().lines().toList());
        assertEquals("", launch(onTerminal, "").awaitExit().out());
    }

    private Optional<Path> used(String command) throws Exception {
        return archiveOf(launch(command, ""));
    }

    /** Also checks that the output and the exit code are the command's own. */
    private static Optional<Path> archiveOf(Launched launched) throws Exception {
        Ran ran = launched.awaitExit();
        assertEquals(7, ran.exit());
        assertEquals("", ran.err());
        assertFalse(ran.out().contains("noise"), ran.out());
        return ran.out()
                .lines()
                .filter(flag -> flag.startsWith(FLAG))
                .map(flag -> Path.of(flag.substring(FLAG.length())))
                .findFirst();
    }

    private Launched launch(String command, String flags) throws IOException {
        return launch(List.of("sh", home.resolve("stillframe").toString(), command), flags);
    }

    private Launched launch(List<String> command, String flags) throws IOException {
        ProcessBuilder launcher = new ProcessBuilder(command);
        launcher.environment().put("JAVA_HOME", dir.toString());
        launcher.environment().put("STILLFRAME_JAVA_OPTS", flags);
        launcher.environment().merge("PATH", dir.resolve("bin") + ":", (path, ours) -> ours + path);
        return Launched.start(dir, launcher);
    }

    private void javaThatDumps(String dump) throws IOException {
        script(dir.resolve("bin/java"), """
                case $* in
                    *Rehearsal*) echo noise; echo noise >&2 ;;
                    *-Xshare:dump*) echo noise; echo dump >>"$JAVA_HOME/dumps"; DUMP ;;
                    *) printf '%s\\n' "$@"; exit 7 ;;
                esac""".replace("DUMP", dump));
    }

    private int dumps() throws IOException {
        return Files.readAllLines(dir.resolve("dumps")).size();
    }

    private List<Path> kept() throws IOException {
        try (Stream<Path> files = Files.list(home.resolve("class-data"))) {
            return files.filter(file -> !file.toString().endsWith(".origin")).toList();
        }
    }

    private static void permit(Path path, String permissions) throws IOException {
        Files.setPosixFilePermissions(path, PosixFilePermissions.fromString(permissions));
    }

    private static void script(Path file, String body) throws IOException {
        permit(Files.writeString(file, "#!/bin/sh\n" + body + "\n"), "rwxr-xr-x");
    }
}
