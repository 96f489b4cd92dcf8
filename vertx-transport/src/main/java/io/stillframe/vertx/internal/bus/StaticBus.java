package io.stillframe.vertx.internal.bus;

import io.stillframe.internal.config.Address;
import io.stillframe.internal.config.StartupException;
import io.stillframe.internal.trust.Cluster;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.VertxOptions;
import io.vertx.core.internal.VertxInternal;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/** Starts a Vert.x instance whose event bus is guarded, and clustered with a fixed list of peers. */
public final class StaticBus {
    /** Vert.x cannot be told not to ping. See {@link HeartbeatMonitor} for what is done instead. */
    private static final long NEVER = Duration.ofDays(36_500).toMillis();

    private StaticBus() {}

    /**
     * The instance has one event loop, so the bus, the member and its HTTP server never hand work to each other's
     * threads, and no queue can grow between them.
     *
     * @param bindHost where to listen, if not on the host that the peers connect to
     * @param tls null for plain TCP
     * @throws StartupException if it cannot listen on the port
     */
    public static Future<Vertx> start(
            List<Address> members, int me, @Nullable String bindHost, @Nullable PinnedTls tls) {
        return start(members, me, bindHost, tls, NameLookup.Sources.ofThisJvm());
    }

    /** Gives an instance from {@link #start} new addresses for the same members. It goes on listening where it does. */
    public static void movePeers(Vertx vertx, List<Address> members) {
        if (((VertxInternal) vertx).clusterManager() instanceof StaticMembership membership) {
            membership.moveTo(members);
        }
    }

    static Future<Vertx> start(
            List<Address> members,
            int me,
            @Nullable String bindHost,
            @Nullable PinnedTls tls,
            NameLookup.Sources names) {
        if (me < 0 || me >= members.size() || members.size() > Cluster.MAX_MEMBERS) {
            throw new StartupException("there is no member " + me + " among " + members.size()
                    + " addresses, of which a cluster has 1 to " + Cluster.MAX_MEMBERS);
        }
        InetSocketAddress local = new InetSocketAddress(
                bindHost != null ? bindHost : members.get(me).host(),
                members.get(me).port());
        requireFree(local);

        VertxOptions options = new VertxOptions().setEventLoopPoolSize(1);
        options.getEventBusOptions()
                .setHost(local.getAddress().getHostAddress())
                .setPort(local.getPort())
                .setConnectTimeout(PeerFinder.CONNECT_TIMEOUT_MILLIS)
                .setClusterPingInterval(NEVER);
        StaticMembership membership = new StaticMembership(members, me, tls, names);
        InboundConnections inbound = new InboundConnections(members.size(), me, tls, System::nanoTime);
        return VertxVersions.bootstrap(GuardedSockets.create(inbound, membership::guard))
                .options(options)
                .clusterManager(membership)
                .init()
                .clusteredVertx()
                .map(vertx -> {
                    vertx.eventBus().serializableChecker(type -> false).clusterSerializableChecker(type -> false);
                    return vertx;
                });
    }

    /** Vert.x would find out too, but would log a stack trace first. */
    private static void requireFree(InetSocketAddress local) {
        try (ServerSocket probe = new ServerSocket()) {
            probe.bind(local);
        } catch (IOException e) {
            String reason = String.valueOf(e.getMessage()).toLowerCase(Locale.ROOT);
            throw new StartupException(
                    "the bus cannot listen on " + local.getHostString() + ":" + local.getPort() + ": " + reason, e);
        }
    }
}
