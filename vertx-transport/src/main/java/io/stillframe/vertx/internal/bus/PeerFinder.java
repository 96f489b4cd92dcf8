package io.stillframe.vertx.internal.bus;

import io.netty.bootstrap.Bootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelInitializer;
import io.netty.channel.ChannelOption;
import io.stillframe.internal.config.Address;
import io.vertx.core.internal.ContextInternal;
import java.lang.System.Logger.Level;
import java.net.ConnectException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * Finds one peer for Vert.x. Vert.x logs a stack trace for each connection that fails, so it is given the peer's
 * address only once a probe, which is a short test connection, has been answered. Until then frames wait, up to the
 * limits of {@link PeerSender}.
 *
 * <p>Probes go in turn to each address that the peer's name has now, and to where the peer last answered. So neither a
 * name server that is down nor a cluster file that is changed before the peer moves cuts it off. The state belongs to
 * the bus's event loop.
 */
final class PeerFinder {
    static final int CONNECT_TIMEOUT_MILLIS = 2000;

    private static final System.Logger LOG = System.getLogger(PeerFinder.class.getName());
    private static final long FIRST_PAUSE_MILLIS = 10;
    /** A refused connection costs very little, so a peer that restarts is found soon. */
    private static final long LONGEST_PAUSE_MILLIS = 100;
    /** For failures that cost a handshake or a DNS query. */
    private static final long COSTLY_PAUSE_MILLIS = 1000;
    /** Members start at different times, so a peer that is absent for less than this is not logged. */
    private static final long GRACE = Duration.ofSeconds(10).toNanos();

    /** IPv4 first, as the JVM prefers it. */
    private static final Comparator<byte[]> BY_BYTES =
            Comparator.<byte[]>comparingInt(bytes -> bytes.length).thenComparing(Arrays::compareUnsigned);

    private final ContextInternal context;
    private final int member;
    private final NameLookup names;
    private final @Nullable PinnedTls tls;

    private volatile @Nullable InetSocketAddress found;
    private volatile boolean closed;
    private Address address;
    private List<InetSocketAddress> resolved = List.of();
    private long resolvedAt;
    private @Nullable InetSocketAddress lastAnswered;
    private @Nullable Channel connection;
    private @Nullable CompletableFuture<InetSocketAddress> wanted;
    /** From a change of the address until the peer answers at the new one. */
    private boolean moving;

    private boolean searching;
    private int probes;
    private long foundAt = System.nanoTime() - GRACE;
    private long searchingSince;
    private boolean reported;

    PeerFinder(ContextInternal context, NameLookup names, int member, Address address, @Nullable PinnedTls tls) {
        this.names = names;
        this.context = context;
        this.member = member;
        this.address = address;
        this.tls = tls;
    }

    /** Completes with the peer's address, however long that takes, on the context that the connection will use. */
    CompletableFuture<InetSocketAddress> find() {
        CompletableFuture<InetSocketAddress> result = new CompletableFuture<>();
        context.nettyEventLoop().execute(() -> {
            found = null;
            if (wanted == null) {
                wanted = result;
            } else {
                var unused = wanted.thenAccept(result::complete);
            }
            searchingSince = System.nanoTime();
            search();
        });
        return result;
    }

    /** A connection to the old address is kept until the peer answers at the new one. */
    void moveTo(Address next) {
        context.nettyEventLoop().execute(() -> {
            if (!next.equals(address)) {
                address = next;
                resolved = List.of();
                probes = 0;
                reported = false;
                moving = true;
                search();
            }
        });
    }

    /** Whether a connection to that address is the bus's connection to this peer. */
    boolean isAt(SocketAddress remote) {
        return remote.equals(found);
    }

    /** Guards the connection that Vert.x is about to open to this peer. */
    void adopt(Channel channel) {
        connection = channel;
        guard(channel);
    }

    /** Puts the guards on a connection that is about to be opened, ahead of what Vert.x adds. */
    private HeartbeatMonitor guard(Channel channel) {
        HeartbeatMonitor heartbeats = new HeartbeatMonitor();
        channel.pipeline().addFirst(heartbeats);
        if (tls != null) {
            channel.pipeline().addFirst(tls.client(member));
        }
        return heartbeats;
    }

    void close() {
        closed = true;
    }

    private void search() {
        if (!searching) {
            searching = true;
            // A peer that answers and then disconnects must not keep this member busy with handshakes.
            long rest = Math.max(0, COSTLY_PAUSE_MILLIS - TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - foundAt));
            tryAfter(tls != null ? rest : Math.min(rest, LONGEST_PAUSE_MILLIS));
        }
    }

    private void tryAfter(long pauseMillis) {
        if (!closed) {
            var unused =
                    context.nettyEventLoop().schedule(() -> tryNow(pauseMillis), pauseMillis, TimeUnit.MILLISECONDS);
        }
    }

    private void tryNow(long lastPauseMillis) {
        if (closed) {
            return;
        }
        var unused = resolve().thenCompose(done -> probeNext()).whenComplete((remote, failure) -> {
            if (failure == null) {
                answeredAt(remote);
                return;
            }
            Throwable cause =
                    failure instanceof CompletionException ? Objects.requireNonNull(failure.getCause()) : failure;
            if (cause.getCause() instanceof SSLException inner) {
                cause = inner;
            }
            report(cause);
            // A peer can let the handshake finish and then hang up, which is no failure of TLS.
            boolean handshake = tls != null && !(cause instanceof ConnectException);
            boolean costly = handshake || resolved.isEmpty() || wanted == null;
            long doubled = Math.min(Math.max(FIRST_PAUSE_MILLIS, 2 * lastPauseMillis), LONGEST_PAUSE_MILLIS);
            tryAfter(costly ? COSTLY_PAUSE_MILLIS : doubled);
        });
    }

    /** An answer is used for a second, which limits the queries for a peer that is down. */
    private CompletableFuture<Void> resolve() {
        if (!resolved.isEmpty()
                && TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - resolvedAt) < COSTLY_PAUSE_MILLIS) {
            return CompletableFuture.completedFuture(null);
        }
        Address asked = address;
        return CompletableFuture.completedFuture(asked.host())
                .thenCompose(names::addresses)
                .thenAccept(hosts -> {
                    if (asked.equals(address)) {
                        // Name servers rotate their answers, and taking turns needs a fixed order.
                        resolved = hosts.stream()
                                .sorted(Comparator.comparing(InetAddress::getAddress, BY_BYTES))
                                .map(host -> new InetSocketAddress(host, asked.port()))
                                .toList();
                        resolvedAt = System.nanoTime();
                    }
                });
    }

    private CompletableFuture<InetSocketAddress> probeNext() {
        List<InetSocketAddress> places = new ArrayList<>(resolved);
        if (wanted != null && lastAnswered != null && !places.contains(lastAnswered)) {
            places.add(lastAnswered);
        }
        return places.isEmpty()
                ? CompletableFuture.failedFuture(new UnknownHostException())
                : probe(places.get(Math.floorMod(probes++, places.size())));
    }

    private void answeredAt(InetSocketAddress remote) {
        CompletableFuture<InetSocketAddress> result = wanted;
        if (result == null && connection != null && !remote.equals(found)) {
            // Vert.x then asks for the peer again.
            GuardedSockets.closeNow(connection);
        }
        wanted = null;
        searching = false;
        lastAnswered = remote;
        probes = Math.max(0, resolved.indexOf(remote));
        moving &= !resolved.contains(remote);
        if (reported) {
            LOG.log(Level.INFO, "member " + member + " at " + address + " answers again");
            reported = false;
        }
        if (result != null) {
            found = remote;
            foundAt = System.nanoTime();
            context.emit(remote, result::complete);
        }
        if (moving) {
            searching = true;
            tryAfter(COSTLY_PAUSE_MILLIS);
        }
    }

    private CompletableFuture<InetSocketAddress> probe(InetSocketAddress remote) {
        CompletableFuture<InetSocketAddress> answered = new CompletableFuture<>();
        ChannelFuture connecting = new Bootstrap()
                .group(context.nettyEventLoop())
                .channelFactory(GuardedSockets.PLATFORM.channelFactory(false))
                .disableResolver()
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
                .handler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        var unused = guard(channel).first().whenComplete((heartbeat, failure) -> {
                            if (failure == null) {
                                answered.complete(remote);
                                GuardedSockets.closeNow(channel);
                            } else {
                                answered.completeExceptionally(failure);
                            }
                        });
                    }
                })
                .connect(remote);
        connecting.addListener(attempt -> {
            if (!attempt.isSuccess()) {
                answered.completeExceptionally(attempt.cause());
            }
        });
        return answered;
    }

    /** One line for an outage, however long it lasts. */
    private void report(Throwable cause) {
        if (wanted != null && !reported && !closed && System.nanoTime() - searchingSince > GRACE) {
            reported = true;
            LOG.log(Level.WARNING, "cannot reach member " + member + " at " + address + ": " + explain(cause));
        }
    }

    private String explain(Throwable cause) {
        if (resolved.isEmpty()) {
            return "its host name does not resolve";
        } else if (cause instanceof ConnectException) {
            return "nothing accepts the connection";
        } else if (cause instanceof SSLException) {
            return "TLS failed; it must have the same cluster file, its own key, and no --insecure";
        }
        String hint = tls == null ? "; it may be paused, or expect TLS" : "; it may be paused, or not use TLS";
        return cause.getMessage() + hint;
    }
}
