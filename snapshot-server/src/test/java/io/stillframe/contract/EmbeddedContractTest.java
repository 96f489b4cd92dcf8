package io.stillframe.contract;

import io.stillframe.Stillframe;
import io.stillframe.internal.config.Setup;
import io.stillframe.internal.ports.FreePorts;
import io.stillframe.vertx.EmbeddedMember;
import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.io.TempDir;

class EmbeddedContractTest extends StillframeContract {
    private final Vertx vertx = Vertx.vertx();
    private final List<Stillframe> members = new ArrayList<>();

    @BeforeAll
    void start(@TempDir Path directory) {
        EmbeddedMember.createLocalCluster(directory, N, FreePorts.row(N) - Setup.BUS_PORT_OFFSET);
        for (int member = 0; member < N; member++) {
            members.add(new EmbeddedMember(directory, member)
                    .deadline(TIMEOUT)
                    .start(vertx)
                    .await());
        }
    }

    @Override
    Stillframe member(int member) {
        return members.get(member);
    }

    @AfterAll
    void stop() {
        vertx.close().await();
    }
}
