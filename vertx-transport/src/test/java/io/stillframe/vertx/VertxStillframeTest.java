package io.stillframe.vertx;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertThrows;

import io.stillframe.StillframeException;
import io.stillframe.memory.InMemoryCluster;
import io.vertx.core.Context;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.ThreadingModel;
import io.vertx.core.Vertx;
import io.vertx.core.json.JsonObject;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.LinkedBlockingQueue;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;

@Timeout(60)
class VertxStillframeTest {
    private final Vertx vertx = Vertx.vertx();
    private final InMemoryCluster cluster = InMemoryCluster.start(1, Duration.ofSeconds(30));
    private final VertxStillframe stillframe = VertxStillframe.of(vertx, cluster.member(0));
    private final BlockingQueue<Object> seen = new LinkedBlockingQueue<>();

    @AfterEach
    void stop() {
        vertx.close().await();
        cluster.close();
    }

    @Test
    void resultsAndFailuresComeBackToEachCallersContext() throws InterruptedException {
        JsonObject value = new JsonObject().put("apples", 12);
        for (ThreadingModel model : List.of(ThreadingModel.EVENT_LOOP, ThreadingModel.WORKER)) {
            vertx.deployVerticle(
                            context -> stillframe
                                    .update("stock", value)
                                    .compose(receipt -> {
                                        note(context, receipt.member());
                                        return stillframe.scan("stock", JsonObject.class);
                                    })
                                    .compose(stock -> {
                                        note(context, stock.segment(0).value());
                                        return stillframe.updateIf("stock", 0, 1);
                                    })
                                    .otherwise(failure -> {
                                        note(context, ((StillframeException) failure).reason());
                                        return null;
                                    }),
                            new DeploymentOptions().setThreadingModel(model))
                    .await();
            assertEquals(
                    List.of(0, value, StillframeException.Reason.VERSION_MISMATCH),
                    List.of(seen.take(), seen.take(), seen.take()));
        }
    }

    @Test
    void aWatcherRunsOnItsContextUntilItsVerticleIsUndeployed() throws InterruptedException {
        CompletableFuture<VertxWatch> watch = new CompletableFuture<>();
        String verticle = vertx.deployVerticle(context -> {
                    watch.complete(stillframe.watchPrefix(
                            "p/",
                            Integer.class,
                            changes -> note(context, changes.objects().keySet())));
                    return Future.succeededFuture();
                })
                .await();
        assertEquals(Set.of(), seen.take());
        stillframe.update("p/a", 1).await();
        assertEquals(Set.of("p/a"), seen.take());
        vertx.undeploy(verticle).await();
        assertNull(watch.join().ended().await());
    }

    @Test
    void staleIsToldOnTheContextToo() throws InterruptedException {
        try (InMemoryCluster pair = InMemoryCluster.start(2, Duration.ofMillis(100))) {
            pair.disconnect(1);
            vertx.deployVerticle(context -> Future.succeededFuture(VertxStillframe.of(vertx, pair.member(0))
                            .watch("x", Object.class, x -> {})
                            .onStale(cause -> note(context, cause.contains("quorum")))))
                    .await();
            assertEquals(true, seen.take());
        }
    }

    @Test
    void aWatcherThatThrowsEndsItsWatchWithThat() {
        RuntimeException thrown = new IllegalStateException("oops");
        VertxWatch watch = stillframe.watch("x", Object.class, x -> {
            throw thrown;
        });
        assertSame(thrown, assertThrows(RuntimeException.class, watch.ended()::await));
    }

    private void note(Context expected, Object what) {
        seen.add(expected.equals(Vertx.currentContext()) ? what : "another context");
    }
}
