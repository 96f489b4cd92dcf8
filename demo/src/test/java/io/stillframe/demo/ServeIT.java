package io.stillframe.demo;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.demo.local.ClusterPorts;
import io.stillframe.demo.local.Jvm;
import io.stillframe.internal.trust.Limits;
import io.stillframe.server.internal.cli.ServeCommand;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What an operator sees of one member's process: each mistake is one line, and costs no data. */
class ServeIT {
    @TempDir
    Path dir;

    private Path cluster;
    private int port;

    @BeforeEach
    void init() throws IOException {
        cluster = dir.resolve("my cluster");
        port = ClusterPorts.freeBase(1);
        Ran.stillframe("init", "--members", 1, "--dir", cluster, "--base-port", port)
                .done();
    }

    private Launched serve(Object... options) throws IOException {
        Stream<Object> command = Stream.of("serve", "--dir", cluster, "--member", 0);
        return Launched.stillframe(
                dir, Stream.concat(command, Stream.of(options)).toArray());
    }

    @ParameterizedTest(name = "the base port + {0}")
    @ValueSource(ints = {0, 100})
    void aPortInUseIsNamed(int offset) throws Exception {
        try (ServerSocket squatter = new ServerSocket(port + offset, 1, InetAddress.getLoopbackAddress())) {
            Ran ran = serve().awaitExit();
            ran.assertFailed(":" + squatter.getLocalPort());
            ran.assertFailed("in use");
        }
    }

    @Test
    void aWrongKeyIsNamed() throws Exception {
        Ran.stillframe("init", "--members", 1, "--dir", dir.resolve("other")).done();
        Path key = Path.of("member-0", "member.key");
        Files.move(dir.resolve("other").resolve(key), cluster.resolve(key), StandardCopyOption.REPLACE_EXISTING);
        serve().awaitExit().assertFailed("wrong key");
    }

    @Test
    void aDamagedClusterFileIsNamed() throws Exception {
        Path file = cluster.resolve("cluster.json");
        Files.writeString(file, Files.readString(file).substring(0, 120));
        serve().awaitExit().assertFailed("cluster.json");
    }

    @Test
    void aSecondProcessIsRefusedAndTheFirstServesOnUntilSigterm() throws Exception {
        String url = "http://127.0.0.1:" + port;
        try (Launched first = serve()) {
            first.awaitPrinting("serves " + url);
            serve().awaitExit().assertFailed("another process");
            Ran.stillframe("update", "x", 1, "--url", url).done();

            first.process().destroy();
            Ran ended = first.awaitExit();
            assertEquals("", ended.done());
            assertFalse(ended.err().contains("\tat "), ended.err());
        }
    }

    @Test
    void withTlsAndTokensClientsNeedTheCertificateAndTheRightToken() throws Exception {
        String url = "https://127.0.0.1:" + port;
        Path own = cluster.resolve("member-0");

        Path writer = own.resolve("read-write.token");
        Path reader = own.resolve("read-only.token");
        // The clients keep the old certificate, and the member makes a new one for the same key.
        Path certificate = Files.move(own.resolve("http.crt"), dir.resolve("old.crt"));
        try (Launched member = serve("--https", "--tokens", "--bus-tls")) {
            member.awaitPrinting("serves " + url);

            Ran.stillframe("status", "--url", url, "--token-file", writer).assertFailed("not trusted");
            Ran.stillframe("status", "--url", url, "--cacert", certificate).assertFailed("needs a token");
            Ran.stillframe("update", "x", 1, "--url", url, "--cacert", certificate, "--token-file", reader)
                    .assertFailed("may only read");
            Ran.stillframe("update", "x", 77, "--url", url, "--cacert", certificate, "--token-file", writer)
                    .done();
            assertTrue(Ran.stillframe("scan", "x", "--url", url, "--cacert", certificate, "--token-file", reader)
                    .done()
                    .contains("77"));
        }
    }

    @Test
    void aNameWithAnUnderscoreWorksOverTlsAndTheDocumentedHeapIsEnough() throws Exception {
        Path file = cluster.resolve("cluster.json");
        Files.writeString(file, Files.readString(file).replace("127.0.0.1:" + port, "my_host:" + port));
        long heap = ServeCommand.heapNeeded(1, Limits.DEFAULT);
        List<String> arguments =
                List.of("serve", "--dir", cluster.toString(), "--member", "0", "--http-host", "127.0.0.1", "--https");
        try (Launched member = Launched.start(dir, Jvm.running(Main.class, List.of("-Xmx" + heap), arguments))) {
            member.awaitPrinting("serves https://my_host");
            ProcessBuilder curl = new ProcessBuilder(
                    "curl",
                    "-fsS",
                    "--noproxy",
                    "*",
                    "--cacert",
                    cluster.resolve("member-0/http.crt").toString(),
                    "--resolve",
                    "my_host:" + port + ":127.0.0.1",
                    "https://my_host:" + port + "/healthz");
            Launched.start(dir, curl).awaitExit().done();
            Path hosts = Files.writeString(dir.resolve("hosts"), "127.0.0.1 my_host other_host\n");
            for (String command :
                    List.of("scan x --url my_host", "backup --out b --url my_host", "scan x --url other_host")) {
                List<String> words = new ArrayList<>(List.of((command + ":" + port).split(" ")));
                words.addAll(
                        List.of("--cacert", cluster.resolve("member-0/http.crt").toString()));
                Ran ran = Launched.start(dir, Jvm.running(Main.class, List.of("-Djdk.net.hosts.file=" + hosts), words))
                        .awaitExit();
                if (command.contains("my_host")) {
                    ran.done();
                } else {
                    ran.assertFailed("does not name other_host");
                }
            }

            member.process().destroy();
            String log = member.awaitExit().err();
            assertFalse(log.contains("WARNING"), log);
        }
    }
}
