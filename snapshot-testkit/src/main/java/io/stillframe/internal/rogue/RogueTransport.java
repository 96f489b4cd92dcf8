package io.stillframe.internal.rogue;

import io.stillframe.Transport;
import io.stillframe.internal.node.Loop;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.trust.Frames;
import io.stillframe.internal.wire.MalformedException;
import java.time.Duration;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ObjIntConsumer;

/**
 * A transport that passes all of a member's packets through a {@link Rogue}, on the member's loop.
 *
 * <p>The member must not hold its peers back, as that would slow the rogue. So it cannot pause a link, and it is never
 * told that a peer is busy, which is what makes it enforce the shares. And it neither gets nor sends digests of
 * proposals, as a rogue needs whole views to lie about.
 */
final class RogueTransport implements Transport {
    private final Transport network;
    private final Loop loop;
    private final RogueContext context;
    final Rogue rogue;
    private boolean ticking;

    RogueTransport(Transport network, Loop loop, RogueContext context, Function<RogueContext, Rogue> create) {
        this.network = network;
        this.loop = loop;
        this.context = context;
        this.rogue = create.apply(context);
    }

    @Override
    public void send(int peer, byte[] frame) {
        Packet packet = FrameDecoder.read(frame, context.cluster.n());
        context.observe(packet);
        rogue.outgoing(peer, packet instanceof RoundMessage round ? round.withFlags(round.busy(), false) : packet);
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

    @Override
    public void pause(int member, Duration time) {}

    @SuppressWarnings("ReferenceEquality") // The frame can be used again only for the very packet that it held.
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
        context.signer.hear(opened.sender(), packet);
        Packet passed = rogue.incoming(opened.sender(), packet);
        if (passed instanceof RoundMessage round && (round.busy() || round.wantsDigest())) {
            passed = round.withFlags(false, false);
        }
        if (passed != null) {
            member.accept(passed == packet ? frame : context.sealAs(opened.sender(), passed), link);
        }
        if (!ticking) {
            ticking = true;
            loop.schedule(RogueContext.TICK, this::tick);
        }
    }

    private void tick() {
        context.tick();
        rogue.tick();
        loop.schedule(RogueContext.TICK, this::tick);
    }
}
