package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.Announcement.Stage;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.trust.PublicKeys;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Takes part correctly, but now and then speaks for another member: in a round's stamps, in an announcement, or in a frame's header. */
final class ForgingRogue implements Rogue {
    private final RogueContext context;
    private final BitSet due = new BitSet();
    private byte[] lastHeard = new byte[2];

    ForgingRogue(RogueContext context) {
        this.context = context;
    }

    @Override
    public void outgoing(int peer, Packet packet) {
        if (!(packet instanceof RoundMessage round)) {
            context.send(peer, packet);
        } else if (due.get(peer)) {
            due.clear(peer);
            context.send(peer, RogueContext.restamp(round, context.any(context.peers), this::forge));
        } else {
            context.send(peer, round);
        }
    }

    private Stamp forge(Stamp real) {
        int owner = real.owner();
        long later = Math.min(real.timestamp() + context.any(List.of(1L, 1L << 40)), Stamp.TIMESTAMP_LIMIT - 1);
        byte[] signature = Arrays.copyOf(real.signature(), PublicKeys.SIGNATURE_BYTES);
        // Each names a state that the receiver holds, so that only the signature stands in the way.
        return switch (context.random.nextInt(4)) {
            case 0 -> Stamp.sign(context.cluster, context.identity, owner, later, Hash.ZERO);
            case 1 -> new Stamp(owner, later, Hash.ZERO, signature);
            case 2 -> new Stamp(owner, later, real.hash(), signature);
            // A true stamp with a false signature, in the hope that it is stored or passed on.
            default -> new Stamp(owner, real.timestamp(), real.hash(), new byte[PublicKeys.SIGNATURE_BYTES]);
        };
    }

    @Override
    public Packet incoming(int peer, Packet packet) {
        lastHeard = context.sealAs(peer, packet);
        return packet;
    }

    @Override
    public void tick() {
        int victim = context.any(context.peers);
        byte[] falseSender = context.frames.seal(victim, context.collect().toBytes());
        falseSender[FrameDecoder.SENDER_AT] = context.any(context.peers).byteValue();
        context.sendRaw(victim, context.oneIn(2) ? falseSender : lastHeard);
        if (context.every(RogueContext.TICKS_PER_SECOND / 4)) {
            if (context.oneIn(4)) {
                context.announce(victim, forge(context.vector().get(context.any(context.peers))), Stage.ADMITTED);
            } else {
                due.set(victim);
            }
        }
        if (context.every(RogueContext.TICKS_PER_SECOND)) {
            context.startEpoch(this);
        }
    }
}
