package io.stillframe.vertx.internal.bus;

import io.stillframe.Transport;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.MessageConsumer;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Sends and receives one member's frames over an event bus. Every member and the public transport use it. */
public final class BusTransport implements Transport, AutoCloseable {
    private final String name;
    private final String ownAddress;
    private final ContextLoop loop;
    private final Map<Integer, PeerSender> links = new ConcurrentHashMap<>();
    private @Nullable MessageConsumer<Object> consumer;
    private volatile boolean closed;

    public BusTransport(Vertx vertx, String name, int member) {
        this.name = name;
        this.ownAddress = BusAddress.of(name, member);
        this.loop = ContextLoop.current(vertx);
    }

    @Override
    public void send(int member, byte[] frame) {
        if (!closed && member >= 0 && frame.length <= MAX_FRAME_BYTES) {
            links.computeIfAbsent(member, peer -> new PeerSender(loop, BusAddress.of(name, peer)))
                    .send(frame);
        }
    }

    @Override
    public synchronized void listen(Consumer<byte[]> receiver) {
        if (closed) {
            return;
        }
        if (consumer == null) {
            consumer = loop.consumer(ownAddress);
        }
        consumer.handler(message -> {
            if (message.body() instanceof byte[] frame) {
                receiver.accept(frame);
            }
        });
    }

    /** Stops sending and receiving. The Vert.x instance keeps running. */
    @Override
    public synchronized void close() {
        closed = true;
        if (consumer != null) {
            loop.run(consumer::unregister);
            consumer = null;
        }
    }
}
