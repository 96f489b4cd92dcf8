package io.stillframe.internal.node;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.StillframeException;
import io.stillframe.Transport;
import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.epoch.Written;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.state.View;
import io.stillframe.internal.storage.MemoryStore;
import io.stillframe.internal.storage.Store;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.trust.Limits;
import java.nio.charset.StandardCharsets;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Four members on real threads and real clocks. */
class NodeTest {
    private final Random random = new Random(1);
    private final List<Identity> identities =
            Stream.generate(() -> Identity.generate(random)).limit(4).toList();
    private final Cluster cluster = new Cluster(
            "test", identities.stream().map(Identity::publicKeys).toList(), 1, Algorithm.LOG_F, Limits.DEFAULT);
    private final Map<Integer, Consumer<byte[]>> receivers = new ConcurrentHashMap<>();
    private final ThreadLoop loop = new ThreadLoop("members");
    private final List<Node> started = new ArrayList<>();
    private final List<Node> nodes = IntStream.range(0, 4)
            .mapToObj(me -> start(me, new MemoryStore(cluster)))
            .toList();

    private Node start(int me, Store store) {
        Transport transport = new Transport() {
            @Override
            public void send(int member, byte[] frame) {
                receivers.getOrDefault(member, lost -> {}).accept(frame);
            }

            @Override
            public void listen(Consumer<byte[]> receiver) {
                receivers.put(me, receiver);
            }
        };
        Settings patient = new Settings(Settings.DEFAULT.delta(), Duration.ofSeconds(30), false);
        started.add(Nodes.start(cluster, me, identities.get(me), patient, store, transport, loop));
        return started.get(started.size() - 1);
    }

    @AfterEach
    void stop() {
        started.forEach(node -> node.close().join());
        loop.close();
    }

    private static CompletableFuture<Written> put(Node node, String name, int value) {
        return node.write(List.of(
                new Change(name, Integer.toString(value).getBytes(StandardCharsets.UTF_8), Change.ANY_VERSION)));
    }

    @Test
    void anAnswerMayStartTheNextOperation() {
        View view = put(nodes.get(0), "x", 1)
                .thenCompose(first -> put(nodes.get(0), "x", 2))
                .thenCompose(second -> nodes.get(3).scan())
                .join();

        assertEquals(2, view.state(0).get("x").version());
    }

    @Test
    void aWatcherHearsOfItsOwnObjectAlone() {
        List<View> seen = new CopyOnWriteArrayList<>();
        nodes.get(1).watchers().watch("x", seen::add);
        await().until(() -> seen.size() == 1);

        put(nodes.get(0), "other", 1).join();
        put(nodes.get(2), "x", 1).join();

        await().until(() -> seen.get(seen.size() - 1).state(2).get("x") != null);
        assertEquals(2, seen.size());
    }

    @Test
    void closingAnswersWhatWaitsAndRefusesTheRest() {
        CompletableFuture<Written> waiting = put(nodes.get(0), "x", 1);
        nodes.get(0).close().join();

        assertEquals(1, waiting.join().version());
        Throwable refusal = assertThrows(CompletionException.class, nodes.get(0).scan()::join)
                .getCause();
        assertEquals(
                StillframeException.Reason.UNAVAILABLE,
                assertInstanceOf(StillframeException.class, refusal).reason());
    }

    @Test
    void aMemberRestoredFromAnOldCopyStopsItself() {
        put(nodes.get(0), "x", 1).join();
        nodes.get(0).close().join();

        Node restored = start(0, new MemoryStore(cluster));

        Throwable cause = assertThrows(CompletionException.class, restored.stopped()::join)
                .getCause();
        assertTrue(cause.getMessage().contains("--recover"), cause.getMessage());
    }
}
