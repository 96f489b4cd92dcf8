package io.stillframe.memory;

import io.stillframe.Stillframe;
import io.stillframe.Transport;
import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.node.Node;
import io.stillframe.internal.node.Nodes;
import io.stillframe.internal.node.ThreadLoop;
import io.stillframe.internal.storage.MemoryStore;
import io.stillframe.internal.storage.Store;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.trust.PublicKeys;
import java.security.SecureRandom;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * Real members that run the real protocol, with memory for their disks and their network. No port or file is opened.
 *
 * <pre>{@code
 * try (InMemoryCluster cluster = InMemoryCluster.start(4)) {
 *     cluster.member(0).update("greeting", "hello").join();
 *     String seen = cluster.member(3).scan("greeting", String.class).join().segment(0).value();
 * }
 * }</pre>
 */
public final class InMemoryCluster implements AutoCloseable {
    private final InMemoryNetwork network = new InMemoryNetwork();
    private final List<ThreadLoop> loops = new ArrayList<>();
    private final List<Node> nodes = new ArrayList<>();
    private final List<Stillframe> members = new ArrayList<>();
    private final Duration deadline;

    private InMemoryCluster(int n, Settings settings) {
        deadline = settings.deadline();
        SecureRandom random = new SecureRandom();
        List<Identity> identities =
                Stream.generate(() -> Identity.generate(random)).limit(n).toList();
        List<PublicKeys> keys = identities.stream().map(Identity::publicKeys).toList();
        Cluster cluster = new Cluster("in-memory", keys, (n - 1) / 3, Algorithm.LOG_F, Limits.DEFAULT);
        for (int me = 0; me < n; me++) {
            ThreadLoop loop = new ThreadLoop("stillframe-member-" + me);
            Store store = new MemoryStore(cluster);
            Node node = Nodes.start(cluster, me, identities.get(me), settings, store, network.transport(me), loop);
            loops.add(loop);
            nodes.add(node);
            members.add(Nodes.typed(node));
        }
    }

    /** Starts 1 to 128 members with the default limits. They keep serving while fewer than a third are disconnected. */
    public static InMemoryCluster start(int members) {
        return start(members, Settings.DEFAULT.deadline());
    }

    /** Like {@link #start(int)}, with how long an operation waits for a quorum in place of the usual 5 seconds. */
    public static InMemoryCluster start(int members, Duration deadline) {
        if (members < 1 || members > Cluster.MAX_MEMBERS) {
            throw new IllegalArgumentException(
                    "a cluster has 1 to " + Cluster.MAX_MEMBERS + " members, not " + members);
        }
        return new InMemoryCluster(members, new Settings(Settings.DEFAULT.delta(), deadline, false));
    }

    /** The cluster as one member serves it. Members are numbered from 0. */
    public Stillframe member(int member) {
        return members.get(existing(member));
    }

    /** Disconnects a member from the others, to see what your code does without a quorum. */
    public void disconnect(int member) {
        network.disconnected.add(existing(member));
    }

    /** Reconnects a member, which then catches up. */
    public void reconnect(int member) {
        network.disconnected.remove(existing(member));
    }

    /** Reconnects every member, lets the running operations finish, ends the watches, and stops. */
    @Override
    public void close() {
        // A member that stopped as soon as it was idle could leave a busy one without a quorum.
        network.disconnected.clear();
        long began = System.nanoTime();
        for (Node node : nodes) {
            while (isBusy(node) && System.nanoTime() - began < deadline.toNanos()) {
                node.scan().handle((view, failure) -> null).join();
            }
        }
        CompletableFuture.allOf(nodes.stream().map(Node::close).toArray(CompletableFuture<?>[]::new))
                .join();
        loops.forEach(ThreadLoop::close);
    }

    private static boolean isBusy(Node node) {
        return node.status()
                .handle((status, stopped) -> status != null && status.waiting() > 0)
                .join();
    }

    private int existing(int member) {
        if (member < 0 || member >= members.size()) {
            throw new IllegalArgumentException("the members are 0 to " + (members.size() - 1) + ", not " + member);
        }
        return member;
    }

    private static final class InMemoryNetwork {
        final Set<Integer> disconnected = ConcurrentHashMap.newKeySet();
        private final Map<Integer, Consumer<byte[]>> receivers = new ConcurrentHashMap<>();

        Transport transport(int me) {
            return new Transport() {
                @Override
                public void send(int member, byte[] frame) {
                    Consumer<byte[]> receiver = receivers.get(member);
                    if (receiver != null && !disconnected.contains(me) && !disconnected.contains(member)) {
                        receiver.accept(frame);
                    }
                }

                @Override
                public void listen(Consumer<byte[]> receiver) {
                    receivers.put(me, receiver);
                }
            };
        }
    }
}
