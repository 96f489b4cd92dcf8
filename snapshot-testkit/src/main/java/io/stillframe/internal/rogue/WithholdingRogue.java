package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.Announcement.Stage;
import io.stillframe.internal.packets.Chunk;
import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Keeps signing new states, and gives each to one member only. The others hear of it, from the rogue or from that member,
 * and when they ask the rogue for any state it ignores them, denies having it, or sends a little and then stalls.
 */
final class WithholdingRogue implements Rogue {
    /** So many that a small chunk cannot hold them. */
    private static final int SEGMENTS = 8;

    private static final String VALUE = "\"for one member only\"";

    private final RogueContext context;
    private final InventedStates invented;
    private final OwnStampFilter filter;
    private Stamped withheld;
    private int receiver;
    private boolean namedToAll;
    private boolean stateDue = true;

    WithholdingRogue(RogueContext context) {
        this.context = context;
        this.invented = new InventedStates(context);
        this.filter = new OwnStampFilter(context);
        this.withheld = Stamped.initial(context.me);
    }

    @Override
    public void outgoing(int peer, Packet packet) {
        if (!(packet instanceof RoundMessage round)) {
            context.send(peer, packet);
            return;
        }
        boolean collect = round.position().round() == RoundMessage.COLLECT;
        if (collect && stateDue) {
            invent();
        }
        if (collect && peer == receiver) {
            context.send(peer, invented.show(round, withheld));
        } else {
            Stamp shown = namedToAll ? withheld.stamp() : filter.lastNamedBy(peer);
            context.send(
                    peer,
                    RogueContext.restamp(
                            collect ? round.withBody(RogueContext.NO_BODY) : round, context.me, own -> shown));
        }
    }

    private void invent() {
        long timestamp = filter.nextTimestamp();
        MemberState state = InventedStates.stateWith(VALUE, timestamp);
        for (int i = context.random.nextInt(SEGMENTS); i > 0; i--) {
            state = state.with(
                    new Leaf(InventedStates.OBJECT + "." + i, timestamp, VALUE.getBytes(StandardCharsets.UTF_8)));
        }
        withheld = invented.sign(state, timestamp);
        receiver = context.any(context.peers);
        namedToAll = context.oneIn(2);
        stateDue = false;
        if (context.oneIn(2)) {
            context.peers.forEach(
                    peer -> context.announce(peer, withheld.stamp(), context.any(List.of(Stage.values()))));
        }
    }

    @Override
    public @Nullable Packet incoming(int peer, Packet packet) {
        if (packet instanceof Fetch fetch && peer != receiver) {
            boolean firstRequest = fetch.wants().stream()
                    .anyMatch(want -> want.hash().equals(fetch.target().hash()));
            if (context.oneIn(3)) {
                context.send(peer, new Chunk(fetch.id(), RogueContext.NO_BODY));
                return null;
            } else if (!firstRequest || fetch.target().owner() == context.me) {
                return null;
            }
        }
        return invented.serves(peer, packet) ? null : filter.hide(peer, packet);
    }

    @Override
    public void tick() {
        stateDue |= context.every(2);
        if (context.every(RogueContext.TICKS_PER_SECOND)) {
            context.peers.forEach(context::requestWait);
            context.startEpoch(this);
        }
    }
}
