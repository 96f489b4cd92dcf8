package io.stillframe.vertx;

import static org.junit.jupiter.api.Assertions.assertEquals;

import io.stillframe.Stillframe;
import io.stillframe.internal.config.Setup;
import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.node.Nodes;
import io.stillframe.internal.ports.FreePorts;
import io.stillframe.vertx.internal.MemberOptions;
import io.stillframe.vertx.internal.RunningMember;
import io.vertx.core.Vertx;
import io.vertx.core.internal.VertxInternal;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** The module's jar as it was built. Maven runs this with the oldest supported Vert.x, and its Netty: see pom.xml. */
@Timeout(90)
class OldestVertxIT {
    private final Vertx vertx = Vertx.vertx();

    @TempDir
    Path dir;

    @BeforeAll
    static void theOldVersionIsInUse() {
        assertEquals(System.getProperty("expected.vertx", VertxInternal.version()), VertxInternal.version());
    }

    @AfterEach
    void stop() {
        vertx.close().await();
    }

    @Test
    void anEmbeddedMemberTalksToAnotherOverTls() {
        init();
        MemberOptions tls = MemberOptions.DEFAULT
                .withTls(MemberOptions.Tls.ALWAYS)
                .withSettings(usual -> new Settings(usual.delta(), Duration.ofSeconds(40), false));
        List<RunningMember> members = List.of(RunningMember.start(dir, 0, tls), RunningMember.start(dir, 1, tls));
        try {
            assertShared(
                    Nodes.typed(members.get(0).node()),
                    Nodes.typed(members.get(1).node()));
        } finally {
            members.forEach(member -> member.close().join());
        }
    }

    @Test
    void embeddedMembersTalkOverTheApplicationsBus() {
        init();
        List<Stillframe> members = IntStream.range(0, 2)
                .mapToObj(member -> new EmbeddedMember(dir, member)
                        .onApplicationBus()
                        .deadline(Duration.ofSeconds(40))
                        .start(vertx)
                        .await())
                .toList();
        assertShared(members.get(0), members.get(1));
    }

    private void init() {
        EmbeddedMember.createLocalCluster(dir, 2, FreePorts.row(2) - Setup.BUS_PORT_OFFSET);
    }

    private static void assertShared(Stillframe writer, Stillframe reader) {
        String large = "x".repeat(200_000);
        writer.update("text", large).join();
        assertEquals(
                large,
                reader.scan("text", String.class).join().segments().get(0).orElse(""));
    }
}
