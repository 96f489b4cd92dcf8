package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.shares.Shares;
import io.stillframe.internal.state.Delta;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.transfer.FetchResponder;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;

/** States that a liar signs and its member never had. Peers may fetch them like any other. */
final class InventedStates {
    /** The object in which the lies stand. */
    static final String OBJECT = "lie";

    private final RogueContext context;
    private final Map<Stamp, Stamped> states = new LinkedHashMap<>();
    private final FetchResponder responder;

    InventedStates(RogueContext context) {
        this.context = context;
        Shares unlimited = new Shares(context.cluster.n(), context.cluster.f(), context.budgets, 0);
        this.responder = new FetchResponder(context.me, states::get, context.budgets, unlimited, context::send);
    }

    static MemberState saying(String json, long version) {
        return MemberState.EMPTY.with(new Leaf(OBJECT, version, json.getBytes(StandardCharsets.UTF_8)));
    }

    /** Signs any state at all. */
    Stamped sign(MemberState state, long timestamp) {
        Stamped signed =
                new Stamped(Stamp.sign(context.cluster, context.identity, context.me, timestamp, state.hash()), state);
        states.put(signed.stamp(), signed);
        if (states.size() > Bounds.RECENT_STATES) {
            states.remove(states.keySet().iterator().next());
        }
        return signed;
    }

    /** A Collect that shows a state, with a delta from the empty one, which everyone holds. */
    RoundMessage show(RoundMessage collect, Stamped stamped) {
        byte[] delta = Delta.between(Stamped.initial(context.me), stamped.state());
        return RogueContext.withBody(RogueContext.restamp(collect, context.me, own -> stamped.stamp()), delta);
    }

    /** Answers a packet if it is a fetch of one of these states, and says whether it was. */
    boolean lends(int peer, Packet packet) {
        if (!(packet instanceof Fetch fetch) || states.get(fetch.target()) == null) {
            return false;
        }
        responder.accept(peer, fetch, context.now());
        responder.serve(context.now());
        return true;
    }
}
