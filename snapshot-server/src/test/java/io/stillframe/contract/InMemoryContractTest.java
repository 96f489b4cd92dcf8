package io.stillframe.contract;

import io.stillframe.Stillframe;
import io.stillframe.memory.InMemoryCluster;
import org.junit.jupiter.api.AfterAll;

class InMemoryContractTest extends StillframeContract {
    private final InMemoryCluster cluster = InMemoryCluster.start(N, TIMEOUT);

    @Override
    Stillframe member(int member) {
        return cluster.member(member);
    }

    @AfterAll
    void stop() {
        cluster.close();
    }
}
