package io.stillframe.server.internal.cli;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.config.ClusterFile;
import io.stillframe.internal.config.MemberDirectory;
import io.stillframe.internal.config.Setup;
import io.stillframe.server.internal.http.ServerOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import picocli.CommandLine;

/** What {@code serve} makes of its options. Nothing here listens. */
class ServeOptionsTest {
    @TempDir
    Path dir;

    @ParameterizedTest
    @CsvSource({
        "--full-rounds,                            false, false",
        "--https,                                  true,  false",
        "--tokens,                                 false, true",
        "--http-host=0.0.0.0,                      true,  true",
        "--http-host=0.0.0.0 --insecure,           false, false",
        "--http-host=0.0.0.0 --insecure --tokens,  false, true"
    })
    void offLoopbackHttpIsGuardedUnlessTheOperatorRefuses(String options, boolean tls, boolean tokens)
            throws IOException {
        ClusterFile cluster = Setup.init(dir, 1, 7400, Algorithm.LOG_F);
        ServeCommand serve = new ServeCommand();
        CliConventions.applyTo(new CommandLine(serve)).parseArgs(("--dir=d --member=0 " + options).split(" ", -1));

        ServerOptions http = serve.listen.http(cluster, MemberDirectory.open(dir, cluster, 0), serve.deadline);

        assertEquals(tls, http.tls() != null);
        assertEquals(tokens, http.writeToken() != null);
        assertEquals(
                (tls ? "https" : "http") + "://127.0.0.1:7400",
                http.memberUrls().get(0));
    }

    @Test
    void aHeapThatTheLimitsCouldOverflowIsPointedOut() {
        ClusterFile file = Setup.init(dir, 4, 7400, Algorithm.LOG_F);
        assertTrue(ServeCommand.heapShortfall(file.cluster(), 1L << 30)
                .orElseThrow()
                .contains("2304 MiB"));
        assertEquals(Optional.empty(), ServeCommand.heapShortfall(file.cluster(), 2304L << 20));
    }
}
