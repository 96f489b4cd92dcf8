package io.stillframe.vertx.internal;

import io.stillframe.Transport;
import io.stillframe.internal.config.Address;
import io.stillframe.internal.config.Card;
import io.stillframe.internal.config.ClusterFile;
import io.stillframe.internal.config.MemberDirectory;
import io.stillframe.internal.config.StartupException;
import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.node.Node;
import io.stillframe.internal.node.Nodes;
import io.stillframe.internal.storage.Store;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Identity;
import io.stillframe.vertx.internal.bus.BusTransport;
import io.stillframe.vertx.internal.bus.ContextLoop;
import io.stillframe.vertx.internal.bus.PinnedTls;
import io.stillframe.vertx.internal.bus.StaticBus;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import org.jspecify.annotations.Nullable;

/** One member, started from its directory. Starting blocks, and throws {@link StartupException}. */
public final class RunningMember {
    private final ClusterFileWatch watch;
    private final MemberDirectory directory;
    private final boolean ownsVertx;
    private final ContextLoop loop;
    private final BusTransport bus;
    private final Node node;
    private @Nullable CompletableFuture<Void> closed;

    private RunningMember(@Nullable Vertx given, Path clusterDirectory, int me, MemberOptions options) {
        ClusterFile clusterFile = ClusterFile.read(clusterDirectory);
        directory = MemberDirectory.open(clusterDirectory, clusterFile, me);
        ownsVertx = given == null;
        watch = new ClusterFileWatch(clusterDirectory, clusterFile, me, next -> movePeers(clusterFile, next, options));
        Cluster cluster = clusterFile.cluster();
        Identity identity = directory.identity();
        Settings settings = options.settings().apply(clusterFile.settings());
        // The store comes before the port, so that a second process is told that the member is already running.
        Store store = directory.openStore(cluster, options.recover());
        Vertx vertx = given;
        try {
            vertx = given != null ? given : startBus(clusterFile, directory, options);
            loop = ContextLoop.current(vertx);
            bus = new BusTransport(vertx, cluster.id(), me);
            Transport transport = options.decorator().decorate(bus, cluster, me, identity, loop);
            node = Nodes.start(cluster, me, identity, settings, store, transport, loop);
        } catch (RuntimeException e) {
            store.close();
            if (ownsVertx && vertx != null) {
                vertx.close();
            }
            throw e;
        }
        if (ownsVertx) {
            watch.start(vertx);
            if (options.busHost() == null) {
                LoopbackNames.warn("bus", busAddresses(clusterFile), me);
            }
        }
    }

    /** Starts a member on a Vert.x instance of its own, with one event loop and a guarded bus. */
    public static RunningMember start(Path clusterDirectory, int member, MemberOptions options) {
        return new RunningMember(null, clusterDirectory, member, options);
    }

    /**
     * Starts a member on the event bus of the caller's Vert.x instance, which is responsible for the sockets and TLS.
     */
    public static RunningMember start(Vertx vertx, Path clusterDirectory, int member, MemberOptions options) {
        return new RunningMember(vertx, clusterDirectory, member, options);
    }

    public Node node() {
        return node;
    }

    public Vertx vertx() {
        return context().owner();
    }

    /** The context of the member's loop. A server that is started on it calls the member without a thread hop. */
    public Context context() {
        return loop.context();
    }

    /** With the latest addresses. */
    public ClusterFile clusterFile() {
        return watch.current();
    }

    public MemberDirectory directory() {
        return directory;
    }

    /** Lets the waiting operations finish, and only then closes the bus, which they need. */
    public synchronized CompletableFuture<Void> close() {
        if (closed == null) {
            closed = node.close().thenCompose(drained -> {
                bus.close();
                return ownsVertx ? vertx().close().toCompletionStage() : CompletableFuture.completedFuture(null);
            });
        }
        return closed;
    }

    private void movePeers(ClusterFile atStart, ClusterFile next, MemberOptions options) {
        if (needsTls(busAddresses(next), options) != needsTls(busAddresses(atStart), options)) {
            throw new StartupException(
                    "the new addresses turn the bus's TLS on or off, which needs a restart of all members");
        }
        StaticBus.movePeers(vertx(), busAddresses(next));
    }

    private static List<Address> busAddresses(ClusterFile file) {
        return file.members().stream().map(Card::bus).toList();
    }

    private static Vertx startBus(ClusterFile file, MemberDirectory directory, MemberOptions options) {
        int me = directory.card().member();
        List<Address> addresses = busAddresses(file);
        PinnedTls tls =
                needsTls(addresses, options) ? new PinnedTls(file.cluster().keys(), me, directory.identity()) : null;
        try {
            return StaticBus.start(addresses, me, options.busHost(), tls)
                    .toCompletionStage()
                    .toCompletableFuture()
                    .join();
        } catch (CompletionException e) {
            throw new StartupException("the bus cannot listen on " + addresses.get(me) + ": " + e.getMessage(), e);
        }
    }

    /** By default this depends only on the cluster file, so that all members make the same choice. */
    private static boolean needsTls(List<Address> addresses, MemberOptions options) {
        if (options.tls() != MemberOptions.Tls.OFF_LOOPBACK) {
            return options.tls() == MemberOptions.Tls.ALWAYS;
        }
        boolean allOnLoopback = addresses.stream().allMatch(Address::isLoopback);
        String host = options.busHost();
        if (allOnLoopback && host != null && !Address.isLoopback(host)) {
            throw new StartupException("the cluster file keeps the bus on loopback, where it has no TLS, so it will not"
                    + " listen on " + host + ": give every member --bus-tls or --insecure");
        }
        return !allOnLoopback;
    }
}
