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
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import java.util.function.ObjIntConsumer;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The connections that others open to this member. A connection is unidentified until TLS proves whose it is or,
 * without TLS, until its first frame names a sender. It then replaces that peer's earlier connection. The number of
 * unidentified connections is limited, and each can make this member buffer only a handshake or the head of a message.
 * So at most one unfinished frame per peer is ever in memory.
 *
 * <p>Its state belongs to the bus's one event loop, except where a method says otherwise.
 */
final class InboundConnections {
    static final int EXTRA_UNIDENTIFIED = 64;
    /** For each host and second. A connection without a handshake costs much less. */
    static final int EXTRA_PLAIN_CONNECTIONS = 128;

    private static final System.Logger LOG = System.getLogger(InboundConnections.class.getName());
    private static final Duration LONGEST_WAIT = Duration.ofSeconds(10);
    /** A peer that floods gets this many reads of 64 KiB before the loop turns to the others. */
    private static final int READS_PER_TURN = 2;

    private final int me;
    private final @Nullable PinnedTls tls;
    private final Set<Channel> unidentified = new LinkedHashSet<>();
    private final List<Link> links;
    private final Map<String, ObjIntConsumer<byte[]>> receivers = new ConcurrentHashMap<>();
    private final ConnectionLimiter limiter;
    private final LongSupplier clock;

    InboundConnections(int members, int me, @Nullable PinnedTls tls, LongSupplier clock) {
        this.me = me;
        this.tls = tls;
        this.clock = clock;
        this.links = IntStream.range(0, members)
                .mapToObj(member -> new Link(member, clock))
                .toList();
        // Enough for a probe and a connection from every member, even if they all share a host.
        this.limiter = new ConnectionLimiter(2 * members + (tls == null ? EXTRA_PLAIN_CONNECTIONS : 0));
    }

    /** Names the receiver of an address's frames, from any thread. Only this member's addresses can have one. */
    void listen(String address, ObjIntConsumer<byte[]> receiver) {
        if (BusAddress.member(address) == me) {
            receivers.put(address, receiver);
        }
    }

    /** From any thread. A later receiver at the same address stays. */
    void stopListening(String address, ObjIntConsumer<byte[]> receiver) {
        receivers.remove(address, receiver);
    }

    void pause(int member, long nanos) {
        if (isPeer(member)) {
            links.get(member).pause(nanos);
        }
    }

    /** For Vert.x's acceptor thread, so that a connection that is refused costs the event loop nothing. */
    boolean takePermit(Channel channel) {
        return channel.remoteAddress() instanceof InetSocketAddress remote
                && limiter.take(remote.getAddress(), clock.getAsLong());
    }

    /** Puts the guards on a connection that was just accepted, ahead of what Vert.x will add. */
    void guard(Channel channel) {
        if (channel.config().getRecvByteBufAllocator() instanceof MaxMessagesRecvByteBufAllocator reads) {
            reads.maxMessagesPerRead(READS_PER_TURN);
        }
        ReadGate gate = new ReadGate(channel);
        channel.pipeline().addLast(gate);
        if (tls != null) {
            channel.pipeline().addLast(tls.server(gate));
        }
        FrameGuard frames = new FrameGuard(me, gate, receivers, sender -> admitSender(channel, gate, sender));
        channel.pipeline().addLast(frames, new ConnectionHandler(gate));
    }

    private boolean admitSender(Channel channel, ReadGate gate, int sender) {
        if (tls == null) {
            identify(channel, gate, sender);
        }
        Link link = gate.link();
        return link != null && link.member() == sender;
    }

    private void identify(Channel channel, ReadGate gate, int member) {
        if (isPeer(member) && unidentified.remove(channel)) {
            links.get(member).attach(gate);
        }
    }

    private boolean isPeer(int member) {
        return member >= 0 && member < links.size() && member != me;
    }

    private final class ConnectionHandler extends ChannelInboundHandlerAdapter {
        private final ReadGate gate;

        ConnectionHandler(ReadGate gate) {
            this.gate = gate;
        }

        @Override
        public void channelActive(ChannelHandlerContext context) {
            Channel channel = context.channel();
            if (unidentified.size() == links.size() + EXTRA_UNIDENTIFIED) {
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
            if (tls != null && event instanceof SslHandshakeCompletionEvent handshake && handshake.isSuccess()) {
                // A probe is admitted too. That is harmless, as a member probes only when it has no connection.
                identify(context.channel(), gate, tls.provedMember(context.channel()));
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
