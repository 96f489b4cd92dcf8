package io.stillframe.demo.local;

import io.stillframe.Transport;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.ObjIntConsumer;
import java.util.function.UnaryOperator;

/** Passes frames on unchanged until a wrapper, such as a rogue, is put between the running member and its network. */
final class SwitchableTransport implements Transport {
    private final Transport network;
    private volatile Transport outgoing;
    private volatile ObjIntConsumer<byte[]> member = (frame, link) -> {};
    private volatile ObjIntConsumer<byte[]> incoming = member;

    SwitchableTransport(Transport network) {
        this.network = network;
        this.outgoing = network;
    }

    /** Call it once, on the member's loop, after the member has begun to listen. */
    void switchTo(UnaryOperator<Transport> wrapper) {
        outgoing = wrapper.apply(new NetworkSide());
        outgoing.listenToLinks(member);
    }

    @Override
    public void send(int peer, byte[] frame) {
        outgoing.send(peer, frame);
    }

    @Override
    public void listen(Consumer<byte[]> receiver) {
        listenToLinks((frame, link) -> receiver.accept(frame));
    }

    @Override
    public void listenToLinks(ObjIntConsumer<byte[]> receiver) {
        member = receiver;
        incoming = receiver;
        network.listenToLinks((frame, link) -> incoming.accept(frame, link));
    }

    @Override
    public void pause(int peer, Duration time) {
        outgoing.pause(peer, time);
    }

    /** The network as the wrapper sees it. The real one takes only one listener in its life. */
    private final class NetworkSide implements Transport {
        @Override
        public void send(int peer, byte[] frame) {
            network.send(peer, frame);
        }

        @Override
        public void listen(Consumer<byte[]> receiver) {
            listenToLinks((frame, link) -> receiver.accept(frame));
        }

        @Override
        public void listenToLinks(ObjIntConsumer<byte[]> receiver) {
            incoming = receiver;
        }

        @Override
        public void pause(int peer, Duration time) {
            network.pause(peer, time);
        }
    }
}
