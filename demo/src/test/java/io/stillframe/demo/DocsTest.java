package io.stillframe.demo;

import io.stillframe.agreement.Algorithm;
import io.stillframe.demo.local.ClusterPorts;
import io.stillframe.internal.config.Setup;
import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.node.Nodes;
import io.stillframe.server.internal.http.ApiServer;
import io.stillframe.server.internal.http.ServerOptions;
import io.stillframe.vertx.internal.MemberOptions;
import io.stillframe.vertx.internal.RunningMember;
import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The pages' examples against the demo's cluster, here in one process to save time. {@link DemoIT} runs the README's. */
class DocsTest {
    @ParameterizedTest
    @ValueSource(strings = {"docs/cli.md", "docs/http.md"})
    void theExamplesPrintWhatThePageShows(String page, @TempDir Path dir) throws Exception {
        int port = ClusterPorts.freeBase(4);
        Setup.init(dir, 4, port, Algorithm.LOG_F);
        Vertx vertx = Vertx.vertx();
        List<RunningMember> members = new ArrayList<>();
        try {
            MemberOptions patient =
                    MemberOptions.DEFAULT.withSettings(usual -> new Settings(usual.delta(), Launched.TIMEOUT, false));
            for (int number = 0; number < 4; number++) {
                RunningMember member = RunningMember.start(vertx, dir, number, patient);
                members.add(member);
                ApiServer.start(member.context(), member.node(), ServerOptions.loopback(port + number))
                        .join();
            }
            DemoCommand.greet(Nodes.typed(members.get(0).node()));
            new ConsoleExamples(dir, port).check(page);
        } finally {
            members.forEach(member -> member.close().join());
            vertx.close().await();
        }
    }
}
