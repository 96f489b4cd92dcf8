package io.stillframe.demo.hazelcast;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.hazelcast.config.Config;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.core.Hazelcast;
import io.stillframe.agreement.Algorithm;
import io.stillframe.demo.local.ClusterPorts;
import io.stillframe.internal.config.Setup;
import io.stillframe.vertx.internal.MemberOptions;
import io.stillframe.vertx.internal.RunningMember;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ApplicationTest {
    @TempDir
    Path dir;

    @Test
    void hazelcastIsKeptToLoopback() {
        Config config = Application.hazelcast(Setup.init(dir, 2, 7400, Algorithm.LOG_F), 1);

        JoinConfig join = config.getNetworkConfig().getJoin();
        assertFalse(join.getMulticastConfig().isEnabled());
        assertFalse(join.getAutoDetectionConfig().isEnabled());
        assertEquals(List.of("127.0.0.1:7400"), join.getTcpIpConfig().getMembers());
        assertEquals("false", config.getProperty("hazelcast.phone.home.enabled"));
        assertEquals("false", config.getProperty("hazelcast.socket.bind.any"));
    }

    @Test
    void anOrdinaryMemberIgnoresTheHazelcastOnItsClassPath() throws IOException {
        Setup.init(dir, 1, ClusterPorts.freeBase(1), Algorithm.LOG_F);
        RunningMember member = RunningMember.start(dir, 0, MemberOptions.DEFAULT);
        try {
            assertTrue(member.vertx().isClustered());
            assertEquals(Set.of(), Hazelcast.getAllHazelcastInstances());
        } finally {
            member.close().join();
        }
    }
}
