package io.stillframe.demo;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.net.httpserver.HttpServer;
import io.stillframe.demo.local.Directories;
import io.stillframe.internal.config.ClusterFile;
import io.stillframe.internal.config.MemberDirectory;
import io.stillframe.internal.config.Setup;
import io.stillframe.internal.config.StartupException;
import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.ports.FreePorts;
import io.stillframe.server.internal.http.ApiServer;
import io.stillframe.server.internal.http.ServerOptions;
import io.stillframe.vertx.internal.MemberOptions;
import io.stillframe.vertx.internal.RunningMember;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The runbooks, with the real commands, on members that run in this JVM. */
class DisasterTest {
    private final Deque<Runnable> stops = new ArrayDeque<>();
    private int port = FreePorts.base(base ->
            IntStream.range(0, 5).flatMap(i -> IntStream.of(base + i, base + Setup.BUS_PORT_OFFSET + i)));

    @TempDir
    Path root;

    private void start(Path dir, boolean recover, int... members) {
        for (int number : members) {
            RunningMember member = RunningMember.start(
                    dir,
                    number,
                    MemberOptions.DEFAULT
                            .withRecover(recover)
                            .withSettings(usual -> new Settings(usual.delta(), Duration.ofSeconds(60), false)));
            stops.push(() -> member.close().join());
            ApiServer server = ApiServer.start(member.context(), member.node(), ServerOptions.loopback(port + number))
                    .join();
            stops.push(() -> server.close().join());
        }
    }

    @AfterEach
    void stopAll() {
        while (!stops.isEmpty()) {
            stops.pop().run();
        }
    }

    private Path started(int members) {
        Path dir = root.resolve("old");
        Ran.stillframe("init", "--dir", dir, "--members", members, "--base-port", port)
                .done();
        start(dir, false, IntStream.range(0, members).toArray());
        return dir;
    }

    private Ran at(int member, Object... words) {
        return Ran.stillframe(
                Stream.concat(Stream.of(words), Stream.of("--url=127.0.0.1:" + (port + member), "--timeout=1m"))
                        .toArray());
    }

    private Path backUp(Path dir, int member) {
        Path file = root.resolve(member + ".backup");
        Ran.stillframe("backup", "--dir", dir, "--member", member, "--out", file)
                .done();
        return file;
    }

    @Test
    void twoDisksOfFourGiveEverythingBackToFiveMembersWithoutTheLiar() throws IOException {
        Path old = started(4);
        for (int member = 0; member < 4; member++) {
            at(member, "update", "x", member).done();
        }
        Ran.stillframe("backup", "--dir", old, "--member", 0, "--out", root.resolve("F"))
                .assertFailed("already running");
        stopAll();
        Path dir = root.resolve("new");
        Ran restore = Ran.stillframe(
                "restore",
                "--dir",
                dir,
                "--members",
                5,
                "--base-port",
                port,
                "--drop",
                3,
                "--from",
                backUp(old, 0),
                backUp(old, 1));
        assertTrue(restore.done().contains("Restored 3 segments"), restore.out());
        assertEquals("", restore.err());

        start(dir, false, 0, 1, 3, 4);
        Directories.delete(MemberDirectory.data(dir, 2));
        start(dir, true, 2);
        assertEquals(
                (1L << 40) + 1,
                at(4, "update", "x", 4, "--json").json().path("version").asLong());
        at(2, "update", "y", 1).done();
        assertEquals(
                "[0, 1, 2, 4]",
                at(3, "scan", "x", "--json").json().findValues("value").toString());
        Path again = root.resolve("again.backup");
        at(0, "backup", "--out", again).done();
        assertTrue(Ran.stillframe("verify", again, "--cluster", ClusterFile.path(dir))
                .done()
                .contains("5 segments"));
        Ran.stillframe("verify", again, "--cluster", ClusterFile.path(old)).assertFailed("does not go with");
    }

    @Test
    void theRefusalOfALoneMemberNamesAWayOutThatWorks() throws IOException {
        Path old = started(1);
        at(0, "update", "kept", 1).done();
        at(0, "update", "lost", 2).done();
        stopAll();
        try (DirectoryStream<Path> logs = Files.newDirectoryStream(old.resolve("member-0/data/rocksdb"), "*.log")) {
            for (Path log : logs) {
                Files.write(log, Arrays.copyOf(Files.readAllBytes(log), (int) Files.size(log) - 1));
            }
        }
        assertTrue(assertThrows(StartupException.class, () -> start(old, false, 0))
                .getMessage()
                .contains("backup --dir"));
        Ran restore = Ran.stillframe(
                "restore", "--dir", root.resolve("new"), "--members", 1, "--base-port", port, "--from", backUp(old, 0));
        assertTrue(
                restore.err().contains("acknowledged writes may be missing")
                        && restore.err().contains("f = 0"),
                restore.err());
        assertTrue(Ran.stillframe("verify", backUp(old, 0), "--cluster", ClusterFile.path(old))
                .out()
                .contains("No one signs a backup from a disk as a whole"));
        start(root.resolve("new"), false, 0);
        assertEquals(
                "{\"object\":\"kept\",\"version\":1,\"value\":1}\n",
                at(0, "export").done());
        assertEquals(
                (1L << 40) + 2,
                at(0, "update", "lost", 3, "--json").json().path("version").asLong());
    }

    @Test
    void anImportIsCheckedWholeAndAnExportGivesTheExactValuesBack() throws IOException {
        started(1);
        List<String> values = List.of(
                "1.50",
                "\"\\u00e9é\"",
                "null",
                "[12345678901234567890123,{\"a\":1,\"a\":2}]",
                '"' + "x".repeat(900_000) + '"');
        // More than one batch, and more than one page.
        List<String> lines = IntStream.range(0, 30)
                .mapToObj(i -> "{\"object\":\"o" + (10 + i) + "\",\"value\":" + values.get(i % 5) + "}")
                .toList();
        Path file = root.resolve("in.jsonl");
        Files.writeString(file, String.join("\n", lines) + "\n{\"object\":\"bad\",\"value\":01}");
        at(0, "import", file).assertFailed("line 31: a number has a leading zero");
        assertEquals("", at(0, "export").done());

        Files.writeString(file, "\ufeff" + String.join("\r\n\r\n", lines), StandardCharsets.UTF_16LE);
        assertEquals(
                "Imported 30 segments.", at(0, "import", "--from", file).done().strip());
        Path exported = root.resolve("out.jsonl");
        at(0, "export", "--out", exported).done();
        at(0, "import", exported).done();
        assertTrue(lines.equals(at(0, "export")
                .done()
                .replaceAll("\"version\":\\d+,", "")
                .lines()
                .toList()));
        assertEquals(10, at(0, "export", "--prefix", "o2").done().lines().count());
    }

    /** Stands in for a member that is overloaded, and whose backup breaks off. */
    @Test
    void anImportWaitsOutA429AndABrokenBackupLeavesTheEarlierFile() throws IOException {
        AtomicInteger writes = new AtomicInteger();
        HttpServer member = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        port = member.getAddress().getPort();
        member.createContext("/", exchange -> {
            boolean shed = exchange.getRequestMethod().equals("POST") && writes.incrementAndGet() < 3;
            exchange.getRequestBody().readAllBytes();
            exchange.sendResponseHeaders(shed ? 429 : 200, 0);
            exchange.getResponseBody()
                    .write((exchange.getRequestURI().getPath().endsWith("backup")
                                    ? "stillframe backup format 1\n"
                                    : "{\"limits\":{\"valueBytes\":9,\"valueDepth\":9,\"stateBytes\":200}}")
                            .getBytes(UTF_8));
            exchange.close();
        });
        member.start();
        stops.push(() -> member.stop(0));
        String line = "{\"object\":\"x\",\"value\":1}\n";
        Path file = Files.writeString(root.resolve("F"), line + line.replace('x', 'y'));
        at(0, "import", file).assertFailed("quota");
        at(0, "import", Files.writeString(file, line)).done();
        assertEquals(3, writes.get());

        at(0, "backup", "--out", file).assertFailed("cut short");
        at(0, "export", "--out", file).assertFailed("not from a Stillframe member");
        at(0, "backup", "--out", root).assertFailed("not an ordinary file");
        assertEquals(line, Files.readString(file));
        assertEquals(List.of("F"), List.of(root.toFile().list()));
    }
}
