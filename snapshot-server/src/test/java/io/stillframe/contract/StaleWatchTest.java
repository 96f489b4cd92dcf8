package io.stillframe.contract;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.Stillframe;
import io.stillframe.Watch;
import io.stillframe.client.HttpStillframe;
import io.stillframe.internal.epoch.Settings;
import io.stillframe.memory.InMemoryCluster;
import io.stillframe.server.internal.http.ApiServer;
import io.stillframe.server.internal.http.ServerOptions;
import io.stillframe.vertx.EmbeddedMember;
import io.stillframe.vertx.internal.MemberOptions;
import io.stillframe.vertx.internal.RunningMember;
import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Every form's watches say when their member has lost its quorum. */
@Timeout(60)
class StaleWatchTest {
    private static final Duration DEADLINE = Duration.ofMillis(500);

    @Test
    void inMemory() {
        try (InMemoryCluster cluster = InMemoryCluster.start(4, DEADLINE)) {
            check(cluster.member(0), () -> cluster.disconnect(0), () -> cluster.reconnect(0));
        }
    }

    @Test
    void embedded(@TempDir Path directory) {
        EmbeddedMember.createLocalCluster(directory, 2, 7400);
        Vertx vertx = Vertx.vertx();
        try {
            IntFunction<EmbeddedMember> member = number ->
                    new EmbeddedMember(directory, number).onApplicationBus().deadline(DEADLINE);
            EmbeddedMember other = member.apply(1);
            other.start(vertx).await();
            check(
                    member.apply(0).start(vertx).await(),
                    () -> other.stop().await(),
                    () -> member.apply(1).start(vertx).await());
        } finally {
            vertx.close().await();
        }
    }

    @Test
    void overHttp(@TempDir Path directory) {
        EmbeddedMember.createLocalCluster(directory, 2, 7400);
        Vertx vertx = Vertx.vertx();
        RunningMember served = RunningMember.start(
                vertx,
                directory,
                0,
                MemberOptions.DEFAULT.withSettings(usual -> new Settings(usual.delta(), DEADLINE, false)));
        try {
            int port = ApiServer.start(served.context(), served.node(), ServerOptions.loopback(0))
                    .join()
                    .port();
            Supplier<EmbeddedMember> member =
                    () -> new EmbeddedMember(directory, 1).onApplicationBus().deadline(DEADLINE);
            EmbeddedMember other = member.get();
            other.start(vertx).await();
            check(
                    HttpStillframe.at("http://127.0.0.1:" + port).build(),
                    () -> other.stop().await(),
                    () -> member.get().start(vertx).await());
        } finally {
            served.close().join();
            vertx.close().await();
        }
    }

    private static void check(Stillframe member, Runnable loseQuorum, Runnable regainQuorum) {
        AtomicReference<String> one = new AtomicReference<>("");
        AtomicReference<String> many = new AtomicReference<>("");
        try (Watch single = member.watch(
                                "x", Object.class, x -> one.set(x.segments().size() + " segments"))
                        .onStale(one::set);
                Watch prefix = member.watchPrefix(
                                "x", Object.class, x -> many.set(x.objects().size() + " objects"))
                        .onStale(many::set)) {
            Callable<Boolean> current = () -> one.get().matches("[24] segments")
                    && many.get().equals("0 objects")
                    && !single.isStale()
                    && !prefix.isStale();
            await().atMost(ManyObjectsContract.TIMEOUT).until(current);
            loseQuorum.run();
            await().atMost(ManyObjectsContract.TIMEOUT)
                    .until(() -> one.get().contains("quorum")
                            && many.get().contains("quorum")
                            && single.isStale()
                            && prefix.isStale());
            CompletableFuture<String> late = new CompletableFuture<>();
            try (Watch joined = member.watch("y", Object.class, y -> {})) {
                await().atMost(ManyObjectsContract.TIMEOUT).until(joined::isStale);
                joined.onStale(late::complete);
                assertTrue(late.join().contains("quorum"));
            }
            regainQuorum.run();
            await().atMost(ManyObjectsContract.TIMEOUT).until(current);
        }
    }
}
