package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.trust.PublicKeys;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;

/** Takes part correctly, but now and then speaks for another member: in a stamp, or in a frame's header. */
final class ForgingRogue implements Rogue {
    private final RogueContext means;
    private final BitSet due = new BitSet();
    private byte[] overheard = new byte[2];

    ForgingRogue(RogueContext means) {
        this.means = means;
    }

    @Override
    public void outgoing(int peer, Packet packet) {
        if (!(packet instanceof RoundMessage round)) {
            means.send(peer, packet);
        } else if (due.get(peer)) {
            due.clear(peer);
            means.send(peer, RogueContext.restamp(round, means.any(means.peers), this::forge));
        } else {
            means.send(peer, round);
        }
    }

    private Stamp forge(Stamp real) {
        int owner = real.owner();
        long later = Math.min(real.timestamp() + means.any(List.of(1L, 1L << 40)), Stamp.TIMESTAMP_LIMIT - 1);
        byte[] signature = Arrays.copyOf(real.signature(), PublicKeys.SIGNATURE_BYTES);
        // Each names a state that the receiver holds, so that only the signature stands in the way.
        return switch (means.random.nextInt(4)) {
            case 0 -> Stamp.sign(means.cluster, means.identity, owner, later, Hash.ZERO);
            case 1 -> new Stamp(owner, later, Hash.ZERO, signature);
            case 2 -> new Stamp(owner, later, real.hash(), signature);
            // A true stamp with a false signature, in the hope that it is stored or passed on.
            default -> new Stamp(owner, real.timestamp(), real.hash(), new byte[PublicKeys.SIGNATURE_BYTES]);
        };
    }

    @Override
    public byte[] incoming(int peer, Packet packet, byte[] frame) {
        overheard = frame;
        return frame;
    }

    @Override
    public void tick() {
        int victim = means.any(means.peers);
        byte[] impostor = means.frames.seal(victim, means.collect().toBytes());
        impostor[FrameDecoder.SENDER_AT] = means.any(means.peers).byteValue();
        means.sendRaw(victim, means.oneIn(2) ? impostor : overheard);
        if (means.every(RogueContext.TICKS_PER_SECOND / 4)) {
            due.set(victim);
        }
        if (means.every(RogueContext.TICKS_PER_SECOND)) {
            means.provoke(this);
        }
    }
}
