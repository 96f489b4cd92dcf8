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
 * The connections that others open to this member. Each peer has one seat, which its newest connection takes with its
 * first frame; until then a connection waits in a lobby of fixed size, where it can make this member hold only a head.
 * So at most one unfinished frame per peer is ever in memory.
 *
 * <p>All of its state belongs to the bus's one event loop.
 */
final class Inbound {
    static final int SPARE_LOBBY_PLACES = 64;

    private static final System.Logger LOG = System.getLogger(Inbound.class.getName());
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(10);
    /** A peer that floods gets this many reads of 64 KiB before the loop turns to the others. */
    private static final int READS_PER_TURN = 2;

    private final int me;
    private final @Nullable PinnedTls tls;
    private final Set<Channel> lobby = new LinkedHashSet<>();
    private final @Nullable Channel[] seats;
    private final HandshakeRation handshakes;

    Inbound(int members, int me, @Nullable PinnedTls tls) {
        this.me = me;
        this.tls = tls;
        this.seats = new Channel[members];
        // Enough for a trial and a connection from every member, should they all share a host.
        this.handshakes = new HandshakeRation(2 * members);
    }

    /** Puts the guards on a connection that was just accepted, ahead of what Vert.x will add. */
    void guard(Channel channel) {
        if (channel.config().getRecvByteBufAllocator() instanceof MaxMessagesRecvByteBufAllocator reads) {
            reads.maxMessagesPerRead(READS_PER_TURN);
        }
        if (tls != null) {
            channel.pipeline().addLast(tls.server());
        }
        channel.pipeline().addLast(new FrameGuard(me, sender -> seat(channel, sender)), new Connection());
    }

    private boolean mayShakeHands(Channel channel) {
        return channel.remoteAddress() instanceof InetSocketAddress remote
                && handshakes.take(remote.getAddress(), System.nanoTime());
    }

    private boolean seat(Channel channel, int sender) {
        if (sender == me || sender >= seats.length || (tls != null && !tls.proves(channel, sender))) {
            return false;
        }
        lobby.remove(channel);
        Channel earlier = seats[sender];
        seats[sender] = channel;
        if (earlier != null) {
            Pongs.cut(earlier);
        }
        return true;
    }

    private final class Connection extends ChannelInboundHandlerAdapter {
        @Override
        public void channelActive(ChannelHandlerContext context) {
            Channel channel = context.channel();
            if (tls != null && !mayShakeHands(channel)) {
                Pongs.cut(channel);
                return;
            }
            if (lobby.size() == seats.length + SPARE_LOBBY_PLACES) {
                evict(lobby.iterator().next());
            }
            lobby.add(channel);
            Future<?> timeout =
                    context.executor().schedule(() -> evict(channel), LONGEST_WAIT.toMillis(), TimeUnit.MILLISECONDS);
            channel.closeFuture().addListener(closed -> {
                timeout.cancel(false);
                lobby.remove(channel);
            });
            if (tls == null) {
                Pongs.send(context);
            }
            context.fireChannelActive();
        }

        @Override
        public void userEventTriggered(ChannelHandlerContext context, Object event) {
            if (event instanceof SslHandshakeCompletionEvent handshake && handshake.isSuccess()) {
                Pongs.send(context);
            }
            context.fireUserEventTriggered(event);
        }

        /** Anyone can cause this at will, so it stays out of the ordinary log. */
        @Override
        public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
            LOG.log(
                    Level.DEBUG,
                    "dropped the bus connection from {0}: {1}",
                    context.channel().remoteAddress(),
                    cause);
            Pongs.cut(context.channel());
        }

        private void evict(Channel channel) {
            if (lobby.remove(channel)) {
                Pongs.cut(channel);
            }
        }
    }
}
