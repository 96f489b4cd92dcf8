package io.stillframe.vertx.internal.bus;

import io.stillframe.Transport;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.MessageConsumer;
import java.time.Duration;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import org.jspecify.annotations.Nullable;

/** Sends and receives one member's frames over an event bus. Every member and the public transport use it. */
public final class BusTransport implements Transport, AutoCloseable {
    /** Keeps the arithmetic on nanoseconds from overflowing. */
    private static final Duration LONGEST_PAUSE = Duration.ofDays(365);

    private final String name;
    private final String ownAddress;
    private final ContextLoop loop;
    private final Map<Integer, PeerSender> senders = new ConcurrentHashMap<>();
    /** Null on an application's bus. */
    private final @Nullable InboundConnections inbound;

    private @Nullable ObjIntConsumer<byte[]> linkReceiver;
    private @Nullable MessageConsumer<Object> consumer;
    private volatile boolean closed;

    public BusTransport(Vertx vertx, String name, int member) {
        this.name = name;
        this.ownAddress = BusAddress.of(name, member);
        this.loop = ContextLoop.current(vertx);
        this.inbound = GuardedSockets.inboundOf(vertx);
    }

    @Override
    public void send(int member, byte[] frame) {
        if (!closed && member >= 0 && frame.length <= MAX_FRAME_BYTES) {
            senders.computeIfAbsent(member, peer -> new PeerSender(loop, BusAddress.of(name, peer)))
                    .send(frame);
        }
    }

    @Override
    public void listen(Consumer<byte[]> receiver) {
        listenToLinks((frame, link) -> receiver.accept(frame));
    }

    @Override
    public synchronized void listenToLinks(ObjIntConsumer<byte[]> receiver) {
        if (closed) {
            return;
        }
        if (inbound != null) {
            linkReceiver = loop.onContext(receiver);
            inbound.listen(ownAddress, linkReceiver);
        }
        // On a guarded bus the consumer gets only what is sent within this Vert.x instance.
        if (consumer == null) {
            consumer = loop.consumer(ownAddress);
        }
        consumer.handler(message -> {
            if (message.body() instanceof byte[] frame) {
                receiver.accept(frame, UNKNOWN_LINK);
            }
        });
    }

    @Override
    public void pause(int member, Duration time) {
        InboundConnections connections = inbound;
        if (connections != null && !closed && !time.isNegative()) {
            long nanos = (time.compareTo(LONGEST_PAUSE) < 0 ? time : LONGEST_PAUSE).toNanos();
            loop.run(() -> connections.pause(member, nanos));
        }
    }

    /** Stops sending and receiving. The Vert.x instance keeps running. */
    @Override
    public synchronized void close() {
        closed = true;
        if (inbound != null && linkReceiver != null) {
            inbound.stopListening(ownAddress, linkReceiver);
        }
        if (consumer != null) {
            loop.run(consumer::unregister);
            consumer = null;
        }
    }
}
