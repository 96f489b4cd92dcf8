package io.stillframe.server.internal.http;

import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.vertx.core.Future;
import io.vertx.core.http.HttpServer;
import io.vertx.core.internal.CloseableResource;
import io.vertx.core.internal.http.HttpServerInternal;
import java.lang.reflect.Field;
import java.util.concurrent.CompletableFuture;

/**
 * Sees each socket as it is accepted, before any TLS handshake. It stops accepting while a few have not been taken in, so
 * the others wait in the kernel, where they need no file descriptor. Its state is used on the accepting thread alone.
 */
final class Acceptor extends ChannelInboundHandlerAdapter {
    private final Connections connections;
    private final int atOnce;
    private final CompletableFuture<Void> installed = new CompletableFuture<>();
    private int arriving;

    private Acceptor(Connections connections, int atOnce) {
        this.connections = connections;
        this.atOnce = atOnce;
    }

    /**
     * Vert.x tells of a connection only after its handshake, and has no way to reach the listening socket but this. Until the
     * result completes, the accepting thread may still take sockets past it.
     */
    static CompletableFuture<Void> install(HttpServer listening, Connections connections, int atOnce) {
        try {
            Object shared = ((CloseableResource<?>)
                            field(field(((HttpServerInternal) listening).unwrap(), "tcpServer"), "resource"))
                    .get();
            Channel listener = (Channel) ((Future<?>) field(shared, "bindFuture")).result();
            Acceptor acceptor = new Acceptor(connections, atOnce);
            listener.pipeline().addFirst(acceptor);
            return acceptor.installed;
        } catch (ReflectiveOperationException e) {
            throw new LinkageError("this version of Vert.x is not the one that the server was built for", e);
        }
    }

    private static Object field(Object owner, String name) throws ReflectiveOperationException {
        Field field = owner.getClass().getDeclaredField(name);
        field.setAccessible(true);
        return field.get(owner);
    }

    @Override
    public void handlerAdded(ChannelHandlerContext listener) {
        installed.complete(null);
    }

    @Override
    public void channelRead(ChannelHandlerContext listener, Object accepted) {
        if (++arriving >= atOnce) {
            listener.channel().config().setAutoRead(false);
        }
        ClientConnection.attach((Channel) accepted, connections, () -> {
            if (!listener.executor().isShuttingDown()) {
                listener.executor().execute(() -> {
                    arriving--;
                    listener.channel().config().setAutoRead(true);
                });
            }
        });
        listener.fireChannelRead(accepted);
    }
}
