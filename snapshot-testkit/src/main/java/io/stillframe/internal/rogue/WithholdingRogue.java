package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.Chunk;
import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import java.nio.charset.StandardCharsets;
import org.jspecify.annotations.Nullable;

/**
 * Keeps signing new states, and gives each to one member only. The others hear of it, from the liar or from that member,
 * and when they ask the liar for any state it ignores them, denies having it, or sends a little and then stalls.
 */
final class WithholdingRogue implements Rogue {
    /** So many that a small chunk cannot hold them. */
    private static final int SEGMENTS = 8;

    private static final String SECRET = "\"for one member only\"";

    private final RogueContext context;
    private final InventedStates invented;
    private final OwnStampFilter filter;
    private Stamped secret;
    private int confidant;
    private boolean announced;
    private boolean secretDue = true;

    WithholdingRogue(RogueContext context) {
        this.context = context;
        this.invented = new InventedStates(context);
        this.filter = new OwnStampFilter(context);
        this.secret = Stamped.initial(context.me);
    }

    @Override
    public void outgoing(int peer, Packet packet) {
        if (!(packet instanceof RoundMessage round)) {
            context.send(peer, packet);
            return;
        }
        boolean collect = round.position().round() == RoundMessage.COLLECT;
        if (collect && secretDue) {
            invent();
        }
        if (collect && peer == confidant) {
            context.send(peer, invented.show(round, secret));
        } else {
            Stamp shown = announced ? secret.stamp() : filter.believedBy(peer);
            context.send(
                    peer,
                    RogueContext.restamp(
                            collect ? RogueContext.withBody(round, RogueContext.NO_BODY) : round,
                            context.me,
                            own -> shown));
        }
    }

    private void invent() {
        long timestamp = filter.nextTimestamp();
        MemberState state = InventedStates.saying(SECRET, timestamp);
        for (int i = context.random.nextInt(SEGMENTS); i > 0; i--) {
            state = state.with(
                    new Leaf(InventedStates.OBJECT + "." + i, timestamp, SECRET.getBytes(StandardCharsets.UTF_8)));
        }
        secret = invented.sign(state, timestamp);
        confidant = context.any(context.peers);
        announced = context.oneIn(2);
        secretDue = false;
    }

    @Override
    public byte @Nullable [] incoming(int peer, Packet packet, byte[] frame) {
        if (packet instanceof Fetch fetch && peer != confidant) {
            boolean opening = fetch.wants().stream()
                    .anyMatch(want -> want.hash().equals(fetch.target().hash()));
            if (context.oneIn(3)) {
                context.send(peer, new Chunk(fetch.id(), RogueContext.NO_BODY));
                return null;
            } else if (!opening || fetch.target().owner() == context.me) {
                return null;
            }
        }
        return invented.lends(peer, packet) ? null : filter.hide(peer, packet, frame);
    }

    @Override
    public void tick() {
        secretDue |= context.every(2);
        if (context.every(RogueContext.TICKS_PER_SECOND)) {
            context.peers.forEach(context::requestWait);
            context.provoke(this);
        }
    }
}
