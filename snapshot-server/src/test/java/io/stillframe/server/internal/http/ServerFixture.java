package io.stillframe.server.internal.http;

import io.stillframe.Transport;
import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.node.Loop;
import io.stillframe.internal.node.Node;
import io.stillframe.internal.node.Nodes;
import io.stillframe.internal.storage.MemoryStore;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.trust.PublicKeys;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import java.util.stream.Stream;

/** A real member behind a real server, on one event loop. Unless its peers run too, it has a quorum only in a cluster of one. */
final class ServerFixture implements AutoCloseable {
    private final Vertx vertx = Vertx.vertx(new VertxOptions().setEventLoopPoolSize(1));
    private final Context context = vertx.getOrCreateContext();
    private final Queue<Runnable> held = new ArrayDeque<>();
    private volatile boolean holding;
    private final Map<Integer, ObjIntConsumer<byte[]>> receivers = new ConcurrentHashMap<>();
    private final List<Node> others = new ArrayList<>();

    int members = 1;
    boolean peers;
    volatile boolean cutOff;
    Limits limits = Limits.DEFAULT;
    Duration deadline = Duration.ofSeconds(60);
    ServerOptions options = ServerOptions.loopback(0);
    HttpLimits bounds =
            bounds(HttpLimits.DEFAULT.connections(), HttpLimits.DEFAULT.bufferedBytes(), Duration.ofMinutes(1));
    List<Identity> identities;
    Node node;
    ApiServer server;

    /** Small pages and few cursors, with one duration for every timeout. */
    static HttpLimits bounds(int connections, long bufferedBytes, Duration timeout) {
        return new HttpLimits(
                connections, bufferedBytes, 8 << 20, 100_000, 2, timeout, timeout, timeout.dividedBy(4), timeout);
    }

    ServerFixture start() {
        Random random = new Random(1);
        identities =
                Stream.generate(() -> Identity.generate(random)).limit(members).toList();
        List<PublicKeys> keys = identities.stream().map(Identity::publicKeys).toList();
        Cluster cluster = new Cluster("test", keys, (members - 1) / 3, Algorithm.LOG_F, limits);
        Settings settings = new Settings(Settings.DEFAULT.delta(), deadline, false);
        node = Nodes.start(
                cluster, 0, identities.get(0), settings, new MemoryStore(cluster), new Network(0), new HeldLoop());
        for (int peer = 1; peers && peer < members; peer++) {
            others.add(Nodes.start(
                    cluster,
                    peer,
                    identities.get(peer),
                    settings,
                    new MemoryStore(cluster),
                    new Network(peer),
                    new HeldLoop()));
        }
        server = serve(options).join();
        return this;
    }

    CompletableFuture<ApiServer> serve(ServerOptions options) {
        return ApiServer.start(context, node, options, bounds);
    }

    /** Keeps the member, but not its server, from running. */
    void hold() {
        holding = true;
    }

    void release() {
        context.runOnContext(inside -> {
            holding = false;
            while (!held.isEmpty()) {
                held.remove().run();
            }
        });
    }

    /** Gives the member a frame, as if it came on a peer's connection. */
    void receive(int link, byte[] frame) {
        context.runOnContext(inside -> receivers.get(0).accept(frame, link));
    }

    String url() {
        return "http://127.0.0.1:" + server.port();
    }

    RawConnection connect() {
        return new RawConnection(server.port());
    }

    /** Sends one request, and checks its answer against the API's description. */
    RawConnection.Answer ask(String method, String target, String body, String... headers) {
        try (RawConnection wire = connect()) {
            RawConnection.Answer answer =
                    wire.request(method, target, body, headers).answer();
            OpenApiDocument.check(method, target, answer);
            return answer;
        }
    }

    RawConnection.Answer get(String target, String... headers) {
        return ask("GET", target, null, headers);
    }

    RawConnection.Answer put(String name, String value, String... headers) {
        return ask("PUT", "/v1/objects/" + name, value, headers);
    }

    /** The value of one line of the metrics. */
    double metric(String name) {
        return get("/metrics")
                .body()
                .lines()
                .filter(line -> line.startsWith(name + " "))
                .mapToDouble(line -> Double.parseDouble(line.substring(name.length())))
                .findFirst()
                .orElse(Double.NaN);
    }

    @Override
    public void close() {
        release();
        if (node != null) {
            node.close().join();
        }
        others.forEach(peer -> peer.close().join());
        vertx.close().await();
    }

    private final class HeldLoop implements Loop {
        private volatile Thread thread;

        @Override
        public boolean inside() {
            return !holding && Thread.currentThread().equals(thread);
        }

        @Override
        public void execute(Runnable task) {
            context.runOnContext(inside -> {
                thread = Thread.currentThread();
                if (holding) {
                    held.add(task);
                } else {
                    task.run();
                }
            });
        }

        @Override
        public void schedule(long delayNanos, Runnable task) {
            vertx.setTimer(delayNanos / 1_000_000 + 1, id -> execute(task));
        }
    }

    private final class Network implements Transport {
        private final int me;

        Network(int me) {
            this.me = me;
        }

        @Override
        public void send(int member, byte[] frame) {
            if (!cutOff && receivers.containsKey(member)) {
                receivers.get(member).accept(frame, me);
            }
        }

        @Override
        public void listen(Consumer<byte[]> unused) {}

        @Override
        public void listenToLinks(ObjIntConsumer<byte[]> member) {
            receivers.put(me, member);
        }
    }
}
