package io.stillframe.vertx;

import io.stillframe.Transport;
import io.stillframe.internal.config.Address;
import io.stillframe.vertx.internal.bus.BusTransport;
import io.stillframe.vertx.internal.bus.StaticBus;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;

/**
 * Carries one member's frames over a Vert.x event bus: a local one, one that is clustered in any way, or one from
 * {@link #clusteredVertx}.
 *
 * <pre>{@code
 * Vertx vertx = EventBusTransport.clusteredVertx(List.of("a:7500", "b:7500", "c:7500", "d:7500"), me).await();
 * Transport transport = new EventBusTransport(vertx, "prices", me);
 * }</pre>
 *
 * <p>At most 256 frames and 16 MiB wait for any one peer; the rest are dropped. Frames are received on one event loop:
 * the caller's, if it creates the transport on one.
 */
public final class EventBusTransport implements Transport, AutoCloseable {
    private final BusTransport bus;

    /**
     * Creates a member's end of a transport.
     *
     * @param name distinguishes these members from others on the same bus: 1 to 100 of {@code A-Z a-z 0-9 . _ : -}
     * @param member this member's number
     */
    public EventBusTransport(Vertx vertx, String name, int member) {
        this.bus = new BusTransport(vertx, name, member);
    }

    /**
     * Starts a Vert.x instance with one event loop, clustered with a fixed list of others that may start in any order.
     * Its bus accepts from the network only frames of a legal size for this member's transports; other addresses
     * stay local, and there is no cluster-wide shared data. The connections are not encrypted.
     *
     * @param addresses each member's {@code host:port}, by its number
     * @param member this member's number, whose address the instance listens on
     */
    public static Future<Vertx> clusteredVertx(List<String> addresses, int member) {
        try {
            List<Address> members = addresses.stream().map(Address::parse).toList();
            return StaticBus.start(members, member, null, null);
        } catch (RuntimeException e) {
            return Future.failedFuture(e);
        }
    }

    @Override
    public void send(int member, byte[] frame) {
        bus.send(member, frame);
    }

    @Override
    public void listen(Consumer<byte[]> receiver) {
        bus.listen(receiver);
    }

    /**
     * Links are known only on a bus from {@link #clusteredVertx}. It has no TLS, so a link is the member that the
     * connection claimed to be.
     */
    @Override
    public void listenToLinks(ObjIntConsumer<byte[]> receiver) {
        bus.listenToLinks(receiver);
    }

    /** Works only on a bus from {@link #clusteredVertx}, whose transports share each connection and so each pause. */
    @Override
    public void pause(int member, Duration time) {
        bus.pause(member, time);
    }

    /** Stops sending and receiving. The Vert.x instance keeps running. */
    @Override
    public void close() {
        bus.close();
    }
}
