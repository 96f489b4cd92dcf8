package io.stillframe.internal.rogue;

import io.stillframe.Transport;
import io.stillframe.internal.node.Loop;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.trust.Frames;
import io.stillframe.internal.wire.MalformedException;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;

/** A transport that passes all of a member's packets through a {@link Rogue}, on the member's loop. */
final class RogueTransport implements Transport {
    private final Transport network;
    private final Loop loop;
    private final RogueContext context;
    private final Rogue liar;
    private boolean ticking;

    RogueTransport(Transport network, Loop loop, RogueContext context, Function<RogueContext, Rogue> liar) {
        this.network = network;
        this.loop = loop;
        this.context = context;
        this.liar = liar.apply(context);
    }

    @Override
    public void send(int peer, byte[] frame) {
        Packet packet = FrameDecoder.read(frame, context.cluster.n());
        context.overhear(packet);
        liar.outgoing(peer, packet);
    }

    @Override
    public void listen(Consumer<byte[]> member) {
        listenToLinks((frame, link) -> member.accept(frame));
    }

    @Override
    public void listenToLinks(ObjIntConsumer<byte[]> member) {
        network.listenToLinks((frame, link) -> {
            if (loop.inside()) {
                receive(frame, link, member);
            } else {
                loop.execute(() -> receive(frame, link, member));
            }
        });
    }

    private void receive(byte[] frame, int link, ObjIntConsumer<byte[]> member) {
        Frames.Opened opened = context.frames.open(frame);
        if (opened == null) {
            return;
        }
        Packet packet;
        try {
            packet = Packet.read(opened.message(), context.cluster.n());
        } catch (MalformedException fromAnotherRogue) {
            return;
        }
        byte[] passed = liar.incoming(opened.sender(), packet, frame);
        if (passed != null) {
            member.accept(passed, link);
        }
        if (!ticking) {
            ticking = true;
            loop.schedule(RogueContext.TICK, this::tick);
        }
    }

    private void tick() {
        context.tick();
        liar.tick();
        loop.schedule(RogueContext.TICK, this::tick);
    }
}
