package io.stillframe.vertx.internal.bus;

import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.ChannelOutboundHandlerAdapter;
import io.netty.channel.ChannelPromise;
import io.netty.channel.ServerChannel;
import io.vertx.core.Vertx;
import io.vertx.core.internal.VertxInternal;
import io.vertx.core.spi.transport.Transport;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.InvocationTargetException;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.net.SocketAddress;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * The platform's sockets, with hooks that add checks to the bus's connections. Other connections, such as HTTP's, are
 * unchanged. It is a proxy, because the methods of {@link Transport} differ between the versions of Vert.x.
 */
final class GuardedSockets implements InvocationHandler {
    /** Epoll where its library loads, and NIO elsewhere. */
    static final Transport PLATFORM = platform();

    private final InboundConnections inbound;
    private final BiConsumer<Channel, SocketAddress> connecting;
    private final AtomicBoolean busListens = new AtomicBoolean();

    private GuardedSockets(InboundConnections inbound, BiConsumer<Channel, SocketAddress> connecting) {
        this.inbound = inbound;
        this.connecting = connecting;
    }

    static Transport create(InboundConnections inbound, BiConsumer<Channel, SocketAddress> connecting) {
        return (Transport) Proxy.newProxyInstance(
                Transport.class.getClassLoader(),
                new Class<?>[] {Transport.class},
                new GuardedSockets(inbound, connecting));
    }

    /** Null unless the instance is from {@link StaticBus}. */
    static @Nullable InboundConnections inboundOf(Vertx vertx) {
        Transport transport = ((VertxInternal) vertx).transport();
        return Proxy.isProxyClass(transport.getClass())
                        && Proxy.getInvocationHandler(transport) instanceof GuardedSockets guarded
                ? guarded.inbound
                : null;
    }

    @Override
    public @Nullable Object invoke(Object proxy, Method method, Object[] arguments) throws Throwable {
        try {
            return switch (method.getName()) {
                case "serverChannelFactory" -> serverChannelFactory((Boolean) arguments[0]);
                case "channelFactory" -> channelFactory((Boolean) arguments[0]);
                default -> method.invoke(PLATFORM, arguments);
            };
        } catch (InvocationTargetException e) {
            throw Objects.requireNonNullElse(e.getCause(), e);
        }
    }

    /** The first server is the bus's, since the bus listens before anyone is given the Vert.x instance. */
    private ChannelFactory<? extends ServerChannel> serverChannelFactory(boolean domainSocket) {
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

    private ChannelFactory<? extends Channel> channelFactory(boolean domainSocket) {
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
