package io.stillframe.vertx.internal.bus;

import io.netty.channel.ChannelFactory;
import io.netty.channel.EventLoop;
import io.netty.channel.socket.DatagramChannel;
import io.stillframe.internal.config.StartupException;
import io.vertx.core.internal.ContextBuilder;
import io.vertx.core.internal.ContextInternal;
import io.vertx.core.internal.VertxBootstrap;
import io.vertx.core.internal.VertxInternal;
import io.vertx.core.spi.transport.Transport;
import java.util.Arrays;
import java.util.List;

/** The calls into Vert.x whose signatures differ between 5.0, 5.1 and 5.2. They are made by name, so one jar runs on all. */
final class VertxVersions {
    private VertxVersions() {}

    static ContextInternal contextOn(VertxInternal vertx, EventLoop loop) {
        ContextBuilder builder = vertx.contextBuilder();
        call(builder, ContextBuilder.class, "withEventLoop", EventLoop.class, loop);
        return builder.build();
    }

    /** A bootstrap that, where it can be told so, loads no provider from the class path, such as Hazelcast. */
    static VertxBootstrap bootstrap(Transport transport) {
        VertxBootstrap bootstrap = VertxBootstrap.create();
        call(bootstrap, VertxBootstrap.class, "transport", Transport.class, transport);
        if (has(VertxBootstrap.class, "serviceProviders")) {
            call(bootstrap, VertxBootstrap.class, "serviceProviders", List.class, List.of());
        }
        return bootstrap;
    }

    /** A UDP socket of the kind that the transport's event loops can serve. */
    static DatagramChannel datagramChannel(Transport transport) {
        try {
            return (DatagramChannel)
                    (has(Transport.class, "datagramChannelFactory")
                            ? ((ChannelFactory<?>) Transport.class
                                            .getMethod("datagramChannelFactory")
                                            .invoke(transport))
                                    .newChannel()
                            : Transport.class.getMethod("datagramChannel").invoke(transport));
        } catch (ReflectiveOperationException e) {
            throw failed(e);
        }
    }

    private static boolean has(Class<?> type, String name) {
        return Arrays.stream(type.getMethods())
                .anyMatch(method -> method.getName().equals(name));
    }

    private static void call(Object target, Class<?> type, String name, Class<?> parameter, Object argument) {
        try {
            type.getMethod(name, parameter).invoke(target, argument);
        } catch (ReflectiveOperationException e) {
            throw failed(e);
        }
    }

    private static RuntimeException failed(ReflectiveOperationException e) {
        return e.getCause() instanceof RuntimeException thrown
                ? thrown
                : new StartupException("this version of Vert.x is not supported: use 5.0, 5.1 or 5.2 (" + e + ")", e);
    }
}
