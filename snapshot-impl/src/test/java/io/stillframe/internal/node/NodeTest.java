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
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.rounds.Bounds;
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
    private volatile int cutOff = -1;
    private Duration deadline = Duration.ofSeconds(30);
    private final ThreadLoop loop = new ThreadLoop("members");
    private final List<Node> started = new ArrayList<>();
    private final List<Node> nodes = IntStream.range(0, 4)
            .mapToObj(me -> start(me, new MemoryStore(cluster)))
            .toList();

    private Node start(int me, Store store) {
        Transport transport = new Transport() {
            @Override
            public void send(int member, byte[] frame) {
                if (cutOff != me) {
                    receivers.getOrDefault(member, lost -> {}).accept(frame);
                }
            }

            @Override
            public void listen(Consumer<byte[]> receiver) {
                receivers.put(me, receiver);
            }
        };
        Settings patient = new Settings(Settings.DEFAULT.delta(), deadline, false);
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
        nodes.get(1).watchers().watch(Selection.Named.of(List.of("x")), new Watchers.Listener() {
            @Override
            public void current(View view) {
                seen.add(view);
            }

            @Override
            public void stale(String cause) {}
        });
        await().until(() -> seen.size() == 1);

        put(nodes.get(0), "other", 1).join();
        put(nodes.get(2), "x", 1).join();

        await().until(() -> seen.get(seen.size() - 1).state(2).get("x") != null);
        assertEquals(2, seen.size());
    }

    @Test
    void aChangeOfAnySizeReachesTheWatchesThatItConcerns() {
        News prefix = watch(nodes.get(1), new Selection.Prefixed("p/"));
        News names = watch(nodes.get(1), Selection.Named.of(List.of("a", "z")));
        News all = watch(nodes.get(1), new Selection.Prefixed(""));
        await().until(() -> all.heard.size() == 1);

        put(nodes.get(0), "p/1", 1).join();
        put(nodes.get(0), "z", 1).join();
        for (String last : List.of("p", "p/2", "z")) {
            nodes.get(0)
                    .write(Stream.concat(IntStream.range(0, 50).mapToObj(i -> "b" + i), Stream.of(last))
                            .map(name -> new Change(name, new byte[] {'1'}, Change.ANY_VERSION))
                            .toList())
                    .join();
            nodes.get(1).scan().join();
        }

        await().untilAsserted(() -> assertEquals("5", names.heard.get(names.heard.size() - 1)));
        assertEquals(3, names.heard.size());
        assertEquals(3, prefix.heard.size());
        assertEquals("4", prefix.heard.get(2));
    }

    @Test
    void everyWatchHearsOnceThatItIsStaleAndThenThatItIsCurrent() {
        deadline = Duration.ofSeconds(1);
        nodes.get(3).close().join();
        Node node = start(3, new MemoryStore(cluster));
        cutOff = 3;
        News first = watch(node, new Selection.Prefixed(""));
        await().until(() -> !first.heard.isEmpty());
        News second = watch(node, Selection.Named.of(List.of("x")));
        await().until(() -> !second.heard.isEmpty());

        cutOff = -1;
        await().until(() -> first.heard.size() >= 2 && second.heard.size() >= 2);
        assertEquals(List.of("stale", "0"), List.copyOf(first.heard).subList(0, 2));
        assertEquals(List.of("stale", "0"), List.copyOf(second.heard).subList(0, 2));

        // A member that refuses all operations, its own scan too, still tells its watchers.
        cutOff = 3;
        loop.execute(() -> {
            for (int i = 0; i < Bounds.WAITING_OPERATIONS; i++) {
                var unused = node.scan();
            }
        });
        await().until(() -> first.heard.get(first.heard.size() - 1).equals("stale"));
        cutOff = -1;
        await().until(() -> first.heard.get(first.heard.size() - 1).equals("0"));
    }

    @Test
    void theNamesOfAllWatchesTogetherAreBounded() {
        Selection many = Selection.Named.of(
                IntStream.range(0, 4096).mapToObj(Integer::toString).toList());
        Watchers watchers = nodes.get(0).watchers();
        List<Runnable> ends = Stream.generate(() -> watchers.watch(many, new News()))
                .limit(Watchers.WATCHED_NAMES / 4096)
                .toList();
        assertEquals(
                StillframeException.Reason.OVERLOADED,
                assertThrows(StillframeException.class, () -> watchers.watch(many, new News()))
                        .reason());
        ends.get(0).run();
        watchers.watch(many, new News());
    }

    private static News watch(Node node, Selection selection) {
        News news = new News();
        node.watchers().watch(selection, news);
        return news;
    }

    /** Notes member 0's timestamp in each view. */
    private static final class News implements Watchers.Listener {
        final List<String> heard = new CopyOnWriteArrayList<>();

        @Override
        public void current(View view) {
            heard.add(Long.toString(view.stamp(0).timestamp()));
        }

        @Override
        public void stale(String cause) {
            heard.add("stale");
        }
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
