package io.stillframe.vertx.internal.bus;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.MaxMessagesRecvByteBufAllocator;
import io.netty.handler.ssl.SslHandshakeCompletionEvent;
import java.lang.System.Logger.Level;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.Set;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * The connections that others open to this member. A connection is unidentified until its first frame names its sender,
 * and then replaces that peer's earlier connection. The number of unidentified connections is limited, and each can
 * make this member buffer only the head of a message. So at most one unfinished frame per peer is ever in memory.
 *
 * <p>All of its state belongs to the bus's one event loop.
 */
final class InboundConnections {
    static final int EXTRA_UNIDENTIFIED = 64;

    private static final System.Logger LOG = System.getLogger(InboundConnections.class.getName());
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(10);
    /** A peer that floods gets this many reads of 64 KiB before the loop turns to the others. */
    private static final int READS_PER_TURN = 2;

    private final int me;
    private final @Nullable PinnedTls tls;
    private final Set<Channel> unidentified = new LinkedHashSet<>();
    private final @Nullable Channel[] byPeer;
    private final HandshakeLimiter handshakes;

    InboundConnections(int members, int me, @Nullable PinnedTls tls) {
        this.me = me;
        this.tls = tls;
        this.byPeer = new Channel[members];
        // Enough for a probe and a connection from every member, even if they all share a host.
        this.handshakes = new HandshakeLimiter(2 * members);
    }

    /** Puts the guards on a connection that was just accepted, ahead of what Vert.x will add. */
    void guard(Channel channel) {
        if (channel.config().getRecvByteBufAllocator() instanceof MaxMessagesRecvByteBufAllocator reads) {
            reads.maxMessagesPerRead(READS_PER_TURN);
        }
        if (tls != null) {
            channel.pipeline().addLast(tls.server());
        }
        channel.pipeline().addLast(new FrameGuard(me, sender -> identify(channel, sender)), new ConnectionHandler());
    }

    private boolean takeHandshakePermit(Channel channel) {
        return channel.remoteAddress() instanceof InetSocketAddress remote
                && handshakes.take(remote.getAddress(), System.nanoTime());
    }

    private boolean identify(Channel channel, int sender) {
        if (sender == me || sender >= byPeer.length || (tls != null && !tls.proves(channel, sender))) {
            return false;
        }
        unidentified.remove(channel);
        Channel earlier = byPeer[sender];
        byPeer[sender] = channel;
        if (earlier != null) {
            GuardedSockets.closeNow(earlier);
        }
        return true;
    }

    private final class ConnectionHandler extends ChannelInboundHandlerAdapter {
        @Override
        public void channelActive(ChannelHandlerContext context) {
            Channel channel = context.channel();
            if (tls != null && !takeHandshakePermit(channel)) {
                GuardedSockets.closeNow(channel);
                return;
            }
            if (unidentified.size() == byPeer.length + EXTRA_UNIDENTIFIED) {
                evict(unidentified.iterator().next());
            }
            unidentified.add(channel);
            Future<?> timeout =
                    context.executor().schedule(() -> evict(channel), LONGEST_WAIT.toMillis(), TimeUnit.MILLISECONDS);
            channel.closeFuture().addListener(closed -> {
                timeout.cancel(false);
                unidentified.remove(channel);
            });
            if (tls == null) {
                HeartbeatMonitor.send(context);
            }
            context.fireChannelActive();
        }

        @Override
        public void userEventTriggered(ChannelHandlerContext context, Object event) {
            if (event instanceof SslHandshakeCompletionEvent handshake && handshake.isSuccess()) {
                HeartbeatMonitor.send(context);
            }
            context.fireUserEventTriggered(event);
        }

        /** Anyone can cause this at any time, so it is logged only at debug level. */
        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            LOG.log(
                    Level.DEBUG,
                    "dropped the bus connection from {0}: {1}",
                    context.channel().remoteAddress(),
                    cause);
            GuardedSockets.closeNow(context.channel());
        }

        private void evict(Channel channel) {
            if (unidentified.remove(channel)) {
                GuardedSockets.closeNow(channel);
            }
        }
    }
}
