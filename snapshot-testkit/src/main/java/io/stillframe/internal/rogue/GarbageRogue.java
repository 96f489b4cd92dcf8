package io.stillframe.internal.rogue;

import io.stillframe.Transport;
import io.stillframe.internal.packets.Announcement.Stage;
import io.stillframe.internal.packets.Chunk;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.trust.Limits;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sends what no correct member would: noise, damaged packets, oversized frames, and signed states that no client could
 * have written, which it names or announces. In between it takes part but leaves its deltas out, so that it is asked for chunks, which it damages.
 */
final class GarbageRogue implements Rogue {
    /** A line break, a control character above ASCII, an overlong slash, a surrogate, and a character cut short. */
    private static final byte[][] ILLEGAL_NAMES = Stream.of("610a", "c29b", "c0af", "eda080", "e282")
            .map(HexFormat.of()::parseHex)
            .toArray(byte[][]::new);
    /** Shared, since nobody writes to a frame that was sent. */
    private static final byte[] OVERSIZED = new byte[Transport.MAX_FRAME_BYTES + 1];
    /** The largest quota that is worth the time that it takes to exceed it. */
    private static final long SMALL_QUOTA = 1 << 20;

    private final RogueContext context;
    private final InventedStates invented;

    GarbageRogue(RogueContext context) {
        this.context = context;
        this.invented = new InventedStates(context);
    }

    @Override
    public void outgoing(int peer, Packet packet) {
        if (packet instanceof Chunk chunk) {
            context.send(peer, new Chunk(chunk.id(), Damage.to(chunk.subtrees(), context.random)));
        } else if (packet instanceof RoundMessage round && round.position().round() == RoundMessage.COLLECT) {
            context.send(peer, round.withBody(RogueContext.NO_BODY));
        } else if (context.oneIn(100)) {
            context.sendSealed(peer, Damage.to(packet.toBytes(), context.random));
        } else {
            context.send(peer, packet);
        }
    }

    @Override
    public @Nullable Packet incoming(int peer, Packet packet) {
        // Another rogue may repeat an illegal stamp, and the member would stop on seeing one that it never signed.
        return invented.serves(peer, packet) || invented.appearIn(packet) ? null : packet;
    }

    @Override
    public void tick() {
        int victim = context.any(context.peers);
        byte[] noise = new byte[context.random.nextInt(200)];
        context.random.nextBytes(noise);
        context.sendRaw(victim, context.every(5 * RogueContext.TICKS_PER_SECOND) ? OVERSIZED : noise);
        if (!context.every(RogueContext.TICKS_PER_SECOND / 4)) {
            return;
        }
        if (context.oneIn(4)) {
            context.sendSealed(victim, noise);
            return;
        }
        long timestamp = context.vector().get(context.me).timestamp() + 1;
        Stamped illegal = invented.sign(illegalState(timestamp), timestamp);
        RoundMessage shown = invented.show(context.collect(), illegal);
        switch (context.random.nextInt(3)) {
            case 0 -> context.send(victim, shown);
            case 1 -> context.send(victim, shown.withBody(RogueContext.NO_BODY));
            default -> context.announce(victim, illegal.stamp(), context.any(List.of(Stage.values())));
        }
    }

    private MemberState illegalState(long timestamp) {
        Limits limits = context.cluster.limits();
        int tooDeep = limits.valueDepth() + 1;
        return switch (context.random.nextInt(7)) {
            case 0 -> InventedStates.stateWith("{\"unfinished\":", timestamp);
            case 1 -> InventedStates.stateWith("1\n\ndata: 2", timestamp);
            case 2 -> InventedStates.stateWith("[".repeat(tooDeep) + "]".repeat(tooDeep), timestamp);
            case 3 -> InventedStates.stateWith("1".repeat(limits.valueBytes() + 1), timestamp);
            case 4 ->
                MemberState.EMPTY.with(
                        new Leaf(ILLEGAL_NAMES[(int) (timestamp % ILLEGAL_NAMES.length)], timestamp, new byte[] {'1'}));
            case 5 -> InventedStates.stateWith("\"from the future\"", timestamp + 1);
            default -> limits.stateBytes() <= SMALL_QUOTA ? overQuota(timestamp) : InventedStates.stateWith("0", 0);
        };
    }

    private MemberState overQuota(long timestamp) {
        Limits limits = context.cluster.limits();
        byte[] value = "1".repeat(limits.valueBytes()).getBytes(StandardCharsets.UTF_8);
        MemberState state = MemberState.EMPTY;
        for (int i = 0; state.bytes() <= limits.stateBytes(); i++) {
            state = state.with(new Leaf(InventedStates.OBJECT + "." + i, timestamp, value));
        }
        return state;
    }
}
