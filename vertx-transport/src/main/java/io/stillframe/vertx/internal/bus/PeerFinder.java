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
import java.net.InetSocketAddress;
import java.net.SocketAddress;
import java.net.UnknownHostException;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import javax.net.ssl.SSLException;
import org.jspecify.annotations.Nullable;

/**
 * Finds one peer for Vert.x. Vert.x logs a stack trace for each connection that fails, so it is given the peer's
 * address only once a probe, which is a short test connection, has been answered. Until then frames wait, up to the
 * limits of {@link PeerSender}.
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

    private final ContextInternal context;
    private final int member;
    private final Address address;
    private final @Nullable PinnedTls tls;

    private volatile @Nullable InetSocketAddress found;
    private volatile boolean closed;
    private long foundAt = System.nanoTime() - GRACE;
    private long searchingSince;
    private boolean reported;

    PeerFinder(ContextInternal context, int member, Address address, @Nullable PinnedTls tls) {
        this.context = context;
        this.member = member;
        this.address = address;
        this.tls = tls;
    }

    /** Completes with the peer's address, however long that takes, on the context that the connection will use. */
    CompletableFuture<InetSocketAddress> find() {
        CompletableFuture<InetSocketAddress> result = new CompletableFuture<>();
        found = null;
        searchingSince = System.nanoTime();
        // A peer that answers and then disconnects must not keep this member busy with handshakes.
        long sinceFoundMillis = TimeUnit.NANOSECONDS.toMillis(searchingSince - foundAt);
        long rest = Math.max(0, COSTLY_PAUSE_MILLIS - sinceFoundMillis);
        tryAfter(tls != null ? rest : Math.min(rest, LONGEST_PAUSE_MILLIS), result);
        return result;
    }

    /** Whether a connection to that address is the bus's connection to this peer. */
    boolean isAt(SocketAddress remote) {
        return remote.equals(found);
    }

    /** Puts the guards on a connection that is about to be opened, ahead of what Vert.x adds. */
    HeartbeatMonitor guard(Channel channel) {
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

    private void tryAfter(long pauseMillis, CompletableFuture<InetSocketAddress> result) {
        if (!closed) {
            var unused = context.nettyEventLoop()
                    .schedule(() -> tryNow(pauseMillis, result), pauseMillis, TimeUnit.MILLISECONDS);
        }
    }

    private void tryNow(long lastPauseMillis, CompletableFuture<InetSocketAddress> result) {
        var unused = probe().whenComplete((remote, failure) -> {
            if (failure == null) {
                found = remote;
                foundAt = System.nanoTime();
                if (reported) {
                    LOG.log(Level.INFO, "member " + member + " at " + address + " answers again");
                    reported = false;
                }
                context.emit(remote, result::complete);
            } else {
                Throwable cause = failure.getCause() instanceof SSLException inner ? inner : failure;
                report(cause);
                // A peer can let the handshake finish and then hang up, which is no failure of TLS.
                boolean handshake = tls != null && !(cause instanceof ConnectException);
                boolean costly = handshake || cause instanceof UnknownHostException;
                long doubled = Math.min(Math.max(FIRST_PAUSE_MILLIS, 2 * lastPauseMillis), LONGEST_PAUSE_MILLIS);
                tryAfter(costly ? COSTLY_PAUSE_MILLIS : doubled, result);
            }
        });
    }

    private CompletableFuture<InetSocketAddress> probe() {
        CompletableFuture<InetSocketAddress> answered = new CompletableFuture<>();
        ChannelFuture connecting = new Bootstrap()
                .group(context.nettyEventLoop())
                .channelFactory(GuardedSockets.PLATFORM.channelFactory(false))
                .resolver(context.owner().nameResolver().nettyAddressResolverGroup())
                .option(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
                .handler(new ChannelInitializer<>() {
                    @Override
                    protected void initChannel(Channel channel) {
                        var unused = guard(channel).first().whenComplete((heartbeat, failure) -> {
                            if (failure == null) {
                                answered.complete((InetSocketAddress) channel.remoteAddress());
                                GuardedSockets.closeNow(channel);
                            } else {
                                answered.completeExceptionally(failure);
                            }
                        });
                    }
                })
                .connect(address.host(), address.port());
        connecting.addListener(attempt -> {
            if (!attempt.isSuccess()) {
                answered.completeExceptionally(attempt.cause());
            }
        });
        return answered;
    }

    /** One line for an outage, however long it lasts. */
    private void report(Throwable cause) {
        if (!reported && !closed && System.nanoTime() - searchingSince > GRACE) {
            reported = true;
            LOG.log(Level.WARNING, "cannot reach member " + member + " at " + address + ": " + explain(cause));
        }
    }

    private String explain(Throwable cause) {
        if (cause instanceof UnknownHostException) {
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
