package io.stillframe.contract;

import io.stillframe.Stillframe;
import io.stillframe.agreement.Algorithm;
import io.stillframe.client.HttpStillframe;
import io.stillframe.internal.config.Setup;
import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.ports.FreePorts;
import io.stillframe.server.internal.http.ApiServer;
import io.stillframe.server.internal.http.ServerOptions;
import io.stillframe.vertx.internal.MemberOptions;
import io.stillframe.vertx.internal.RunningMember;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

class HttpContractTest extends StillframeContract {
    private final List<RunningMember> running = new ArrayList<>();
    private final List<Stillframe> clients = new ArrayList<>();

    @BeforeAll
    void start(@TempDir Path directory) {
        Setup.init(directory, N, FreePorts.row(N) - Setup.BUS_PORT_OFFSET, Algorithm.LOG_F);
        MemberOptions patient =
                MemberOptions.DEFAULT.withSettings(usual -> new Settings(usual.delta(), TIMEOUT, false));
        for (int number = 0; number < N; number++) {
            RunningMember member = RunningMember.start(directory, number, patient);
            running.add(member);
            ApiServer server = ApiServer.start(member.context(), member.node(), ServerOptions.loopback(0))
                    .join();
            clients.add(HttpStillframe.at("http://127.0.0.1:" + server.port())
                    .timeout(TIMEOUT)
                    .build());
        }
    }

    @Override
    Stillframe member(int member) {
        return clients.get(member);
    }

    @AfterAll
    void stop() {
        running.forEach(member -> member.close().join());
    }
}
