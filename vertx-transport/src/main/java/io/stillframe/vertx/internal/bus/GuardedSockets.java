package io.stillframe.vertx.internal.bus;

import io.netty.bootstrap.Bootstrap;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.ServerChannel;
import io.netty.channel.socket.DatagramChannel;
import io.vertx.core.Vertx;
import io.vertx.core.datagram.DatagramSocketOptions;
import io.vertx.core.internal.VertxInternal;
import io.vertx.core.net.TcpConfig;
import io.vertx.core.spi.transport.Transport;
import java.net.SocketAddress;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The platform's sockets, with hooks that add checks to the bus's connections. Other connections, such as HTTP's, are
 * unchanged.
 */
final class GuardedSockets implements Transport {
    /** Epoll where its library loads, and NIO elsewhere. */
    static final Transport PLATFORM = platform();

    private final InboundConnections inbound;
    private final BiConsumer<Channel, SocketAddress> connecting;
    private final AtomicBoolean busListens = new AtomicBoolean();

    GuardedSockets(InboundConnections inbound, BiConsumer<Channel, SocketAddress> connecting) {
        this.inbound = inbound;
        this.connecting = connecting;
    }

    /** Null unless the instance is from {@link StaticBus}. */
    static @Nullable InboundConnections inboundOf(Vertx vertx) {
        return ((VertxInternal) vertx).transport() instanceof GuardedSockets guarded ? guarded.inbound : null;
    }

    /** The first server is the bus's, since the bus listens before anyone is given the Vert.x instance. */
    @Override
    public ChannelFactory<? extends ServerChannel> serverChannelFactory(boolean domainSocket) {
        return () -> {
            ServerChannel server = PLATFORM.serverChannelFactory(domainSocket).newChannel();
            if (busListens.compareAndSet(false, true)) {
                server.pipeline().addFirst(new ChannelInboundHandlerAdapter() {
                    @Override
                    public void channelRead(ChannelHandlerContext context, Object connection) {
                        Channel accepted = (Channel) connection;
                        if (inbound.takePermit(accepted)) {
                            inbound.guard(accepted);
                            context.fireChannelRead(accepted);
                        } else {
                            // An ordinary close needs an event loop, and the connection has none yet.
                            accepted.unsafe().closeForcibly();
                        }
                    }
                });
            }
            return server;
        };
    }

    @Override
    public ChannelFactory<? extends Channel> channelFactory(boolean domainSocket) {
        return () -> {
            Channel channel = PLATFORM.channelFactory(domainSocket).newChannel();
            channel.pipeline().addFirst(new ChannelOutboundHandlerAdapter() {
                @Override
                public void connect(
                        ChannelHandlerContext context, SocketAddress remote, SocketAddress local, ChannelPromise done) {
                    connecting.accept(channel, remote);
                    var unused = context.connect(remote, local, done);
                    context.pipeline().remove(this);
                }
            });
            return channel;
        };
    }

    @Override
    public IoHandlerFactory ioHandlerFactory() {
        return PLATFORM.ioHandlerFactory();
    }

    @Override
    @SuppressWarnings("deprecation") // The interface names the type.
    public DatagramChannel datagramChannel(io.netty.channel.socket.InternetProtocolFamily family) {
        return PLATFORM.datagramChannel(family);
    }

    @Override
    public ChannelFactory<? extends DatagramChannel> datagramChannelFactory() {
        return PLATFORM.datagramChannelFactory();
    }

    @Override
    public void configure(DatagramChannel channel, DatagramSocketOptions options) {
        PLATFORM.configure(channel, options);
    }

    @Override
    public void configure(TcpConfig config, boolean domainSocket, Bootstrap bootstrap) {
        PLATFORM.configure(config, domainSocket, bootstrap);
    }

    @Override
    public void configure(TcpConfig config, boolean domainSocket, ServerBootstrap bootstrap) {
        PLATFORM.configure(config, domainSocket, bootstrap);
    }

    /** Closes at once. Vert.x and TLS would each first wait to flush to a peer that may never read again. */
    static void closeNow(Channel channel) {
        if (channel.isOpen()) {
            var unused = channel.pipeline().firstContext().close();
        }
    }

    private static Transport platform() {
        io.vertx.core.transport.Transport epoll = io.vertx.core.transport.Transport.EPOLL;
        return (epoll != null && epoll.available() ? epoll : io.vertx.core.transport.Transport.NIO).implementation();
    }
}
