package io.stillframe.vertx.internal.bus;

import io.netty.channel.Channel;
import io.stillframe.internal.config.Address;
import io.vertx.core.Completable;
import io.vertx.core.Vertx;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.internal.VertxInternal;
import io.vertx.core.shareddata.AsyncMap;
import io.vertx.core.shareddata.Counter;
import io.vertx.core.shareddata.Lock;
import io.vertx.core.spi.cluster.ClusterManager;
import io.vertx.core.spi.cluster.NodeInfo;
import io.vertx.core.spi.cluster.NodeListener;
import io.vertx.core.spi.cluster.RegistrationInfo;
import io.vertx.core.spi.cluster.RegistrationListener;
import io.vertx.core.spi.cluster.RegistrationUpdateEvent;
import java.lang.System.Logger.Level;
import java.net.SocketAddress;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Tells Vert.x who is in the cluster from a fixed list. The nodes share nothing, so none can mislead another. */
final class StaticMembership implements ClusterManager {
    private static final System.Logger LOG = System.getLogger(StaticMembership.class.getName());

    private final List<Address> members;
    private final NameLookup.Sources sources;
    private volatile Runnable closeNames = () -> {};
    private final int me;
    private final @Nullable PinnedTls tls;
    private final Map<String, PeerFinder> peers = new ConcurrentHashMap<>();

    private volatile RegistrationListener routes = new RegistrationListener() {};
    private volatile boolean active;

    StaticMembership(List<Address> members, int me, @Nullable PinnedTls tls, NameLookup.Sources sources) {
        this.members = members;
        this.sources = sources;
        this.me = me;
        this.tls = tls;
    }

    /** Guards a connection that Vert.x is about to open, if it goes to a peer's bus. */
    void guard(Channel channel, SocketAddress remote) {
        peers.values().stream().filter(peer -> peer.isAt(remote)).findAny().ifPresent(peer -> peer.adopt(channel));
    }

    void moveTo(List<Address> next) {
        peers.forEach((member, peer) -> peer.moveTo(next.get(Integer.parseInt(member))));
    }

    @Override
    public void init(Vertx vertx) {
        ContextInternal context = ((VertxInternal) vertx).createEventLoopContext();
        // Only connections to peers run here. Vert.x 5.2 fails each write that a lost connection held, and then throws
        // "Promise already completed" for it.
        context.exceptionHandler(failure -> {
            Level level = failure instanceof IllegalStateException ? Level.DEBUG : Level.WARNING;
            LOG.log(level, "a bus connection failed", failure);
        });
        NameLookup names = new NameLookup(context.nettyEventLoop(), sources);
        closeNames = () -> context.nettyEventLoop().execute(names::close);
        for (int member = 0; member < members.size(); member++) {
            if (member != me) {
                peers.put(String.valueOf(member), new PeerFinder(context, names, member, members.get(member), tls));
            }
        }
    }

    @Override
    public String getNodeId() {
        return String.valueOf(me);
    }

    @Override
    public List<String> getNodes() {
        return IntStream.range(0, members.size()).mapToObj(String::valueOf).toList();
    }

    @Override
    public NodeInfo getNodeInfo() {
        return new NodeInfo(members.get(me).host(), members.get(me).port(), null);
    }

    /** Answers with an IP address, so that {@link #guard} knows the connection when it comes. */
    @Override
    public void getNodeInfo(String node, Completable<NodeInfo> promise) {
        PeerFinder peer = peers.get(node);
        if (peer == null) {
            promise.fail("node " + node + " is not a peer");
        } else {
            var unused = peer.find()
                    .thenAccept(
                            at -> promise.succeed(new NodeInfo(at.getAddress().getHostAddress(), at.getPort(), null)));
        }
    }

    /** A member's bus address is routed to that member. Any other address is local. */
    @Override
    public void getRegistrations(String address, Completable<List<RegistrationInfo>> promise) {
        String owner = String.valueOf(BusAddress.member(address));
        promise.succeed(List.of(new RegistrationInfo(peers.containsKey(owner) ? owner : getNodeId(), 0, false)));
    }

    @Override
    public void addRegistration(String address, RegistrationInfo registration, Completable<Void> promise) {
        promise.succeed();
    }

    @Override
    public void removeRegistration(String address, RegistrationInfo registration, Completable<Void> promise) {
        // Otherwise Vert.x would remember the route to every address that it ever used.
        routes.registrationsUpdated(new RegistrationUpdateEvent(address, List.of()));
        promise.succeed();
    }

    @Override
    public void registrationListener(RegistrationListener listener) {
        routes = listener;
    }

    @Override
    public void nodeListener(NodeListener listener) {}

    @Override
    public void setNodeInfo(NodeInfo info, Completable<Void> promise) {
        promise.succeed();
    }

    @Override
    public void join(Completable<Void> promise) {
        active = true;
        promise.succeed();
    }

    @Override
    public void leave(Completable<Void> promise) {
        active = false;
        peers.values().forEach(PeerFinder::close);
        closeNames.run();
        promise.succeed();
    }

    @Override
    public boolean isActive() {
        return active;
    }

    @Override
    public <K, V> void getAsyncMap(String name, Completable<AsyncMap<K, V>> promise) {
        promise.fail(nothingShared());
    }

    @Override
    public <K, V> Map<K, V> getSyncMap(String name) {
        throw nothingShared();
    }

    @Override
    public void getLockWithTimeout(String name, long timeout, Completable<Lock> promise) {
        promise.fail(nothingShared());
    }

    @Override
    public void getCounter(String name, Completable<Counter> promise) {
        promise.fail(nothingShared());
    }

    private static UnsupportedOperationException nothingShared() {
        return new UnsupportedOperationException("a static cluster has no cluster-wide maps, locks or counters");
    }
}
