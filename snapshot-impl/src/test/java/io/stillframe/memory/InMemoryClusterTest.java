package io.stillframe.memory;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.stillframe.Receipt;
import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Outcome;
import io.stillframe.StillframeException.Reason;
import io.stillframe.Watch;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class InMemoryClusterTest {
    @Test
    void aMemberThatIsCutOffFailsUntilItIsBackAndItsWatchCatchesUp() {
        try (InMemoryCluster cluster = InMemoryCluster.start(4, Duration.ofMillis(300))) {
            AtomicInteger watched = new AtomicInteger();
            cluster.disconnect(3);
            cluster.member(3)
                    .watch("x", Integer.class, x -> watched.set(x.segment(0).orElse(0)));

            assertEquals(
                    Reason.UNAVAILABLE,
                    failure(cluster.member(3).update("x", 3)).reason());

            await().atMost(Duration.ofMinutes(1))
                    .ignoreExceptions()
                    .until(() -> cluster.member(0).update("x", 7).join() != null);
            cluster.reconnect(3);
            await().atMost(Duration.ofMinutes(1)).until(() -> watched.get() == 7);
        }
    }

    @Test
    void closingLetsTheOperationsUnderWayFinish() {
        CompletableFuture<Receipt> unawaited;
        try (InMemoryCluster cluster = InMemoryCluster.start(4, Duration.ofMinutes(1))) {
            cluster.disconnect(3);
            unawaited = cluster.member(3).update("x", 1);
        }
        assertEquals(1, unawaited.join().version());
    }

    @Test
    void closingEndsTheWatchesAndRefusesWhatComesLater() {
        InMemoryCluster cluster = InMemoryCluster.start(1);
        Watch watch = cluster.member(0).watch("x", Object.class, x -> {});

        cluster.close();
        cluster.close();

        assertEquals(Reason.UNAVAILABLE, failure(watch.ended()).reason());
        assertEquals(
                Reason.UNAVAILABLE,
                failure(cluster.member(0).watch("x", Object.class, x -> {}).ended())
                        .reason());
        assertEquals(
                Outcome.NOT_APPLIED, failure(cluster.member(0).update("x", 1)).outcome());
    }

    @Test
    void aMemberThatDoesNotExistIsNamed() {
        assertThrows(IllegalArgumentException.class, () -> InMemoryCluster.start(0));
        try (InMemoryCluster cluster = InMemoryCluster.start(1)) {
            assertEquals(
                    "the members are 0 to 0, not 1",
                    assertThrows(IllegalArgumentException.class, () -> cluster.member(1))
                            .getMessage());
        }
    }

    private static StillframeException failure(CompletableFuture<?> operation) {
        Throwable thrown = assertThrows(ExecutionException.class, () -> operation.get(30, TimeUnit.SECONDS));
        return assertInstanceOf(StillframeException.class, thrown.getCause());
    }
}
