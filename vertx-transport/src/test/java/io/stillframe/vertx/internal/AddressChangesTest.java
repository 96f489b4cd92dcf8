package io.stillframe.vertx.internal;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.config.Address;
import io.stillframe.internal.config.ClusterFile;
import io.stillframe.internal.config.Setup;
import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.node.Nodes;
import io.stillframe.internal.ports.FreePorts;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Predicate;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(60)
class AddressChangesTest {
    private static final Logger LOG = Logger.getLogger(ClusterFileWatch.class.getName());
    private final List<String> warnings = new CopyOnWriteArrayList<>();
    private final int port = FreePorts.row(3);

    @TempDir
    Path dir;

    private ClusterFile initial;
    private String text;

    @BeforeEach
    void init() throws IOException {
        initial = Setup.init(dir, 2, port - Setup.BUS_PORT_OFFSET, Algorithm.LOG_F);
        text = Files.readString(ClusterFile.path(dir));
        LOG.setFilter(event -> {
            if (event.getLevel().equals(Level.WARNING)) {
                warnings.add(event.getMessage());
            }
            return false;
        });
    }

    @AfterEach
    void stopListening() {
        LOG.setFilter(null);
    }

    @Test
    void aRunningMemberFollowsItsPeerButNeverOffLoopbackWithoutTls() throws IOException {
        MemberOptions patient =
                MemberOptions.DEFAULT.withSettings(usual -> new Settings(usual.delta(), Duration.ofSeconds(40), false));
        RunningMember stays = RunningMember.start(dir, 0, patient);
        try {
            write(text.replace(":" + (port + 1), ":" + (port + 2)));
            RunningMember moved = RunningMember.start(dir, 1, patient);
            try {
                Nodes.typed(stays.node()).update("x", 1).join();
                assertEquals(port + 2, stays.clusterFile().member(1).bus().port());
            } finally {
                moved.close().join();
            }

            // Its own address, to which it never connects.
            write(text.replace("127.0.0.1:" + port, "far.invalid:7500"));
            await().until(() -> warnings.stream().anyMatch(line -> line.contains("TLS on or off")));
            assertEquals(port, stays.clusterFile().member(0).bus().port());
        } finally {
            stays.close().join();
        }
    }

    @Test
    void anyOtherChangeIsReportedOnceAndIgnored() throws IOException {
        List<ClusterFile> applied = new ArrayList<>();
        ClusterFileWatch watch = new ClusterFileWatch(dir, initial, 0, applied::add);
        String moved = text.replace(":" + (port + 1), ":" + (port + 2));
        write("");
        watch.check();
        write(text);
        watch.check();
        watch.check();
        assertEquals(List.of(), warnings, "an editor was at work");

        for (String bad : List.of(
                moved.substring(0, 120),
                moved.replace(initial.cluster().id(), "other"),
                moved.replaceFirst("(deltaMillis\\D+)", "$11"))) {
            write(bad);
            assertReportedOnce(watch);
        }
        Files.delete(ClusterFile.path(dir));
        assertReportedOnce(watch);
        assertEquals(List.of(), applied);

        write(moved);
        watch.check();
        assertEquals(List.of(ClusterFile.read(dir)), applied);
    }

    @Test
    void aNameOnLoopbackIsPointedOutOnlyIfAPeerIsElsewhere() {
        List<Address> members =
                Stream.of("a:1", "b:1", "localhost:1").map(Address::parse).toList();
        Predicate<String> allButB = host -> !host.equals("b");

        assertTrue(
                LoopbackNames.warning("bus", members, 0, allButB).orElseThrow().contains("--bus-host"));
        assertEquals(Optional.empty(), LoopbackNames.warning("bus", members, 1, allButB));
        assertEquals(Optional.empty(), LoopbackNames.warning("http", members, 2, allButB));
        assertEquals(Optional.empty(), LoopbackNames.warning("bus", members, 0, host -> true));
    }

    private void assertReportedOnce(ClusterFileWatch watch) {
        for (int i = 0; i < 4; i++) {
            watch.check();
        }
        assertEquals(1, warnings.size(), warnings::toString);
        assertEquals(initial, watch.current());
        warnings.clear();
    }

    private void write(String content) throws IOException {
        Files.move(
                Files.writeString(dir.resolve("next"), content), ClusterFile.path(dir), StandardCopyOption.ATOMIC_MOVE);
    }
}
