package io.stillframe.vertx;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.Receipt;
import io.stillframe.Stillframe;
import io.stillframe.StillframeException;
import io.stillframe.internal.config.Setup;
import io.stillframe.internal.ports.FreePorts;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(90)
class EmbeddedMemberTest {
    private final Vertx vertx = Vertx.vertx();

    @TempDir
    Path dir;

    @AfterEach
    void stop() {
        vertx.close().await();
    }

    @Test
    void closingVertxDrainsTheMemberAndItsUpdateIsThereAfterARestart() {
        EmbeddedMember.createLocalCluster(dir, 1, FreePorts.row(1) - Setup.BUS_PORT_OFFSET);
        Vertx earlier = Vertx.vertx();
        CompletableFuture<Receipt> update = member(0).start(earlier).await().update("stock", 12);

        earlier.close().await();

        assertEquals(1, update.join().version());
        assertEquals(List.of(12), stock(member(0).start(vertx).await()));
    }

    @Test
    void verticlesOnTheApplicationsBusMakeACluster() {
        EmbeddedMember.createLocalCluster(dir, 4, 7400);
        List<EmbeddedMember> members = IntStream.range(0, 4)
                .mapToObj(number -> member(number).onApplicationBus())
                .toList();
        members.forEach(member -> vertx.deployVerticle(member).await());

        members.get(3).stillframe().update("stock", 7).join();
        members.get(3).stop().await();
        members.get(1).stillframe().update("stock", 5).join();

        assertEquals(List.of(0, 5, 0, 7), stock(members.get(0).stillframe()));
        members.get(3).stop().await();
        assertUnavailable(members.get(3).stillframe());
    }

    @Test
    void aMemberWithoutAQuorumRefusesAtItsDeadline() {
        EmbeddedMember.createLocalCluster(dir, 4, 7400);

        assertUnavailable(new EmbeddedMember(dir, 0)
                .onApplicationBus()
                .deadline(Duration.ofMillis(50))
                .delta(Duration.ofMillis(5))
                .start(vertx)
                .await());
    }

    @Test
    void mistakesAreNamed() {
        EmbeddedMember member = member(0);
        assertThrows(IllegalStateException.class, member::stillframe);
        assertThrows(IllegalArgumentException.class, () -> member.delta(Duration.ZERO));

        String message = assertThrows(
                        IllegalStateException.class, () -> member.start(vertx).await())
                .getMessage();

        assertTrue(message.startsWith(dir.resolve("cluster.json") + " does not exist"), message);
        assertThrows(IllegalStateException.class, member::recover);
        member.stop().await();
    }

    @Test
    void createLocalClusterThrowsOnlyTheJdksExceptions() throws IOException {
        assertThrows(IllegalArgumentException.class, () -> EmbeddedMember.createLocalCluster(dir, 0, 7400));
        assertThrows(IllegalArgumentException.class, () -> EmbeddedMember.createLocalCluster(dir, 2, 65_435));
        Path file = Files.createFile(dir.resolve("file"));
        assertThrows(
                UncheckedIOException.class, () -> EmbeddedMember.createLocalCluster(file.resolve("below"), 1, 7400));
        EmbeddedMember.createLocalCluster(dir, 2, 65_434);
        UncheckedIOException again =
                assertThrows(UncheckedIOException.class, () -> EmbeddedMember.createLocalCluster(dir, 2, 65_434));
        assertInstanceOf(FileAlreadyExistsException.class, again.getCause());
    }

    @Test
    void statusAndMetricsShowTheMemberAndItsPeers() {
        EmbeddedMember.createLocalCluster(dir, 4, 7400);
        EmbeddedMember first = member(0).onApplicationBus();
        assertThrows(IllegalStateException.class, first::status);
        first.start(vertx).await();
        member(1).onApplicationBus().start(vertx).await();
        member(2).onApplicationBus().start(vertx).await();
        first.stillframe().update("stock", 1).join();

        MemberStatus status = first.status().await();
        assertEquals(List.of(1L, 0L, 0L, 0L), status.clock());
        assertEquals(MemberStatus.PeerHealth.DOWN, status.members().get(3).health());
        assertTrue(
                status.members().get(0).stateBytes() > 0
                        && status.members().get(1).silence().isPresent(),
                status.toString());
        MemberMetrics metrics = first.metrics().await();
        assertTrue(metrics.syncs() > 0 && metrics.bytesSent() > 0, metrics.toString());
    }

    private EmbeddedMember member(int number) {
        return new EmbeddedMember(dir, number).deadline(Duration.ofSeconds(30));
    }

    private static List<Integer> stock(Stillframe stillframe) {
        return stillframe.scan("stock", Integer.class).join().segments().stream()
                .map(segment -> segment.orElse(0))
                .toList();
    }

    private static void assertUnavailable(Stillframe stillframe) {
        Throwable failure =
                assertThrows(CompletionException.class, () -> stock(stillframe)).getCause();
        assertEquals(StillframeException.Reason.UNAVAILABLE, ((StillframeException) failure).reason());
    }
}
