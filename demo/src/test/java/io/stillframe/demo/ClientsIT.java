package io.stillframe.demo;

import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import io.stillframe.demo.local.ClusterPlan;
import io.stillframe.demo.local.ClusterPorts;
import io.stillframe.demo.local.Jvm;
import io.stillframe.demo.local.LocalCluster;
import io.stillframe.server.internal.cli.Rehearsal;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Semaphore;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The client commands, against one real member. */
class ClientsIT {
    @TempDir
    static Path dir;

    private static LocalCluster cluster;

    @BeforeAll
    static void start() throws Exception {
        cluster = LocalCluster.start(ClusterPlan.of(1, dir));
    }

    @AfterAll
    static void stop() {
        cluster.close();
    }

    private static Object[] atTheMember(Object... command) {
        return Stream.concat(
                        Stream.of(command), Stream.of("--url", cluster.member(0).url()))
                .toArray();
    }

    private static Ran run(Object... command) {
        return Ran.stillframe(atTheMember(command));
    }

    private static String overHttp(String path) {
        return new String(cluster.member(0).endpoint().raw().get(path).join(), UTF_8);
    }

    @Test
    void jsonOutputIsWhatTheHttpApiSays() {
        String digits = "[123456789012345678901234567890,1.10,null,\"😀\"]";
        run("update", "same.a", digits).done();
        run("update", "same.b", -5).done();

        assertTrue(run("scan", "same.a").done().contains(digits));
        assertEquals(
                overHttp("/v1/objects/same.a"), run("scan", "same.a", "--json").done());
        assertEquals(
                overHttp("/v1/objects?prefix=same."),
                run("scan", "--prefix", "same.", "--json").done());
        assertEquals(
                overHttp("/v1/objects?name=same.b&name=none"),
                run("scan", "same.b", "none", "--json").done());
    }

    @Test
    void aValueComesFromAFileOrStandardInput() throws Exception {
        Path file = Files.writeString(dir.resolve("from windows.json"), "{\r\n \"é\": 1\r\n}\r\n", UTF_16);
        run("update", "file", "--file", file).done();
        assertTrue(run("scan", "file").done().contains("{\"é\":1}"));

        Launched piped = Launched.stillframe(dir, atTheMember("update", "piped", "-"));
        try (OutputStream in = piped.process().getOutputStream()) {
            in.write("[\"ü\"]\n".getBytes(UTF_8));
        }
        piped.awaitExit().done();
        assertTrue(run("scan", "piped").done().contains("[\"ü\"]"));
    }

    @Test
    void theHabitsOfOtherStoresWork() throws Exception {
        run("put", "team/köln west", "--text", "say \"hi\"\r\n\tthen\r\u001b[2J")
                .done();
        run("put", "team/\u202e", "[1.10]").done();
        assertEquals(
                "say \"hi\"\r\n\tthen\\u000d\\u001b[2J\n",
                run("get", "team/köln west", "--value").done());
        assertTrue(run("get", "team/köln west", "--value", "--json").done().startsWith("\"say \\\"hi"));
        assertEquals("[1.10]\n", run("get", "team/\u202e", "--member", 0).done());
        assertEquals("team/köln west\nteam/\\u202e\n", run("ls", "team/").done());
        assertEquals(
                overHttp("/v1/objects?prefix=team/k&values=false"),
                run("ls", "--prefix", "team/k", "--json").done());
        for (Ran shown :
                List.of(run("get", "team/\u202e"), run("get", "team/\u202e", "--json"), run("rm", "team/\u202e"))) {
            assertTrue(shown.done().contains("team/\\u202e"), shown.out());
        }
        assertEquals(
                1,
                run("rm", "--prefix", "team/", "--json").json().path("deleted").asInt());
        assertEquals("", run("ls", "team/").done());
        run("get", "team/köln west", "--value").assertFailed("team/köln west is empty");
        run("get", "x", "--member", 1).assertWronglyUsed("from 0 to 0");
        run("get", "x", "y", "--value").assertWronglyUsed("one NAME");
        run("rm", "--prefix", "").assertWronglyUsed("must not be empty");
        run("rm", "--prefix", "x", "--if-version", 1).assertWronglyUsed("one NAME");
        run("rm", "k\uFFFD").assertFailed("locale");
        run("put", "x", "--text", "--file", Files.write(dir.resolve("latin"), new byte[] {'k', -10}))
                .assertFailed("not UTF-8 at byte 2");
    }

    @Test
    @EnabledOnOs(OS.LINUX)
    void aNameInUtf8SurvivesTheLocaleC() throws Exception {
        List<String> words =
                new ArrayList<>(List.of("sh", "-c", "LC_ALL=C exec \"$@\" \"$(printf 'k\\303\\266ln')\" 7", "sh"));
        words.addAll(Jvm.running(
                        Main.class,
                        List.of(),
                        List.of("put", "--url", "" + cluster.member(0).url()))
                .command());
        Launched.start(dir, new ProcessBuilder(words)).awaitExit().done();
        assertEquals("7\n", run("get", "köln", "--value").done());
    }

    @ParameterizedTest
    @CsvSource({"scan light, true", "status, true", "update light 1, false"})
    void aShortCommandLoadsNoHeavyClass(String command, boolean reads) throws Exception {
        List<String> words = Stream.of(atTheMember((Object[]) command.split(" ", -1)))
                .map(String::valueOf)
                .toList();
        String loaded = Launched.start(dir, Jvm.running(Main.class, List.of("-Xlog:class+load"), words))
                .awaitExit()
                .done();

        assertEquals(!reads, loaded.contains("HttpClientImpl "));
        for (String heavy :
                List.of("databind.ObjectMapper ", "SSLContextImpl ", "logging.LogManager ", "java.sql.", "io.netty.")) {
            assertFalse(loaded.contains(heavy), heavy);
        }
    }

    /** The launcher ignores a failure of this, which would only make its archive less useful. */
    @ParameterizedTest
    @ValueSource(strings = {"client", "member"})
    void theRehearsalRunsToItsEnd(String role, @TempDir Path own) throws Exception {
        Ran ran = Launched.start(own, Jvm.running(Rehearsal.class, List.of(), List.of(role)))
                .awaitExit();
        assertEquals(0, ran.exit(), ran.err());
    }

    @Test
    void aMistypedReadNeverSuggestsADelete() {
        assertFalse(Ran.stillframe("gte", "x").err().contains("delete"));
        Ran.stillframe("delte", "x").assertWronglyUsed("did you mean del");
    }

    @Test
    void aCertificateMeansHttpsSoNoTokenLeavesInTheClear() throws Exception {
        Path certificate = cluster.dir().resolve("member-0/http.crt");
        Path token = Files.writeString(dir.resolve("token"), "secret");
        run("get", "x", "--cacert", certificate, "--token-file", token).assertWronglyUsed("nothing was sent");
        String nobody = "127.0.0.1:" + ClusterPorts.freeBase(1);
        Ran.stillframe("get", "x", "--cacert", certificate, "--token-file", token, "--url", nobody)
                .assertFailed("cannot reach https://" + nobody);
    }

    @Test
    void aWatchOfAPrefixSaysOnStandardErrorWhenItIsStale() throws Exception {
        String scan = "{\"clock\":[1],\"objects\":[]}";
        HttpServer member = HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        Semaphore next = new Semaphore(0);
        member.createContext("/v1/watch", exchange -> {
            exchange.getResponseHeaders().add("Content-Type", "text/event-stream");
            exchange.sendResponseHeaders(200, 0);
            for (String event : List.of("event: stale\ndata:{\"detail\":\"no quorum\\u001b\"}", "data: " + scan)) {
                exchange.getResponseBody().write((event + "\n\n").getBytes(UTF_8));
                exchange.getResponseBody().flush();
                next.acquireUninterruptibly();
            }
        });
        member.start();
        try (Launched watch = Launched.stillframe(
                dir,
                "watch",
                "--prefix",
                "p",
                "--json",
                "--url",
                "127.0.0.1:" + member.getAddress().getPort())) {
            watch.awaitPrinting("stale");
            next.release();
            watch.awaitPrinting(scan);
            watch.interrupt();
            assertEquals(
                    new Ran(0, scan + "\n", "stillframe: stale: no quorum\\u001B\nstillframe: current again\n"),
                    watch.awaitExit());
        } finally {
            next.release(2);
            member.stop(0);
        }
    }

    @Test
    void aConditionalWriteNeedsTheCurrentVersion() throws Exception {
        long version = run("update", "lock", 1, "--if-version", 0, "--json")
                .json()
                .path("version")
                .asLong();
        run("update", "lock", 2, "--if-version", 0).assertFailed("(not applied)");
        run("delete", "lock", "--if-version", version + 1).assertFailed("version");
        run("delete", "lock", "--if-version", version).done();
        assertFalse(run("scan", "lock", "--json").json().at("/segments/0").has("value"));
    }

    @Test
    void aValueCannotSteerTheTerminal() throws Exception {
        String hostile = "\u009b2J\u202e\u007f";
        run("update", "hostile", '"' + hostile + '"').done();
        assertTrue(run("scan", "hostile").done().contains("\"\\u009b2J\\u202e\\u007f\""));
        Ran json = run("scan", "hostile", "--json");
        assertTrue(json.done().chars().allMatch(c -> c < 0x7f));
        assertEquals(hostile, json.json().at("/segments/0/value").asText());
    }

    @Test
    void badInputIsNamed() throws Exception {
        run("update", "x", "hello").assertFailed("'\"hello\"'");
        run("update", "no\ttab", 1).assertFailed("U+0009");
        run("update", "x", "--file", dir.resolve("absent")).assertFailed("no such file");
        run("update", "x", "--file", "/dev/zero").assertFailed("too large");
        String nobody = "127.0.0.1:" + ClusterPorts.freeBase(1);
        Ran.stillframe("scan", "x", "--url", nobody).assertFailed("cannot reach http://" + nobody);
        Ran.stillframe("watch", "x", "--url", nobody).assertFailed("cannot reach http://" + nobody);
    }

    @Test
    void watchPrintsEachChangeUntilCtrlC() throws Exception {
        try (Launched watch = Launched.stillframe(dir, atTheMember("watch", "news", "--json"))) {
            watch.awaitPrinting("\"version\":0");
            run("update", "news", "\"fresh\"").done();
            watch.awaitPrinting("fresh");
            watch.interrupt();
            assertEquals(2, watch.awaitExit().done().lines().count());
        }
    }

    @Test
    void statusShowsEachMembersHealth() throws Exception {
        assertTrue(
                run("status").done().matches("(?s).*\n +0 +up +http://127.0.0.1:.*"),
                run("status").done());
        assertEquals(1, run("status", "--json").json().path("n").asInt());
    }

    @Test
    void benchCountsTheUpdatesThatTheMemberMade() throws Exception {
        long before = run("scan", "x", "--json").json().at("/clock/0").asLong();
        JsonNode row = run("bench", "--warmup", 0, "--duration", "1s", "--connections", 4, "--preload", 7, "--json")
                .json()
                .get(0);
        long made = run("scan", "x", "--json").json().at("/clock/0").asLong() - before;

        assertEquals(0, row.path("errors").asLong());
        long counted = row.path("perSecond").asLong();
        assertTrue(counted > 0 && counted <= made, counted + " of " + made);
        assertEquals(
                7,
                run("scan", "--prefix", "preload-", "--json")
                        .json()
                        .path("objects")
                        .size());
    }
}
