package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.state.Delta;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.stillframe.internal.transfer.FetchResponder;
import io.stillframe.internal.transfer.StateCache;
import java.nio.charset.StandardCharsets;

/** States that a liar signs and its member never had. Peers may fetch them like any other. */
final class InventedStates {
    /** The object in which the lies stand. */
    static final String OBJECT = "lie";

    private final RogueContext means;
    private final StateCache holdings;
    private final FetchResponder lender;

    InventedStates(RogueContext means) {
        this.means = means;
        this.holdings = new StateCache(View.initial(means.cluster.n()), means.cluster.limits());
        this.lender = new FetchResponder(holdings, means.cluster.limits(), means::send);
    }

    static MemberState saying(String json, long version) {
        return MemberState.EMPTY.with(new Leaf(OBJECT, version, json.getBytes(StandardCharsets.UTF_8)));
    }

    /** Signs any state at all. */
    Stamped sign(MemberState state, long timestamp) {
        Stamped signed =
                new Stamped(Stamp.sign(means.cluster, means.identity, means.me, timestamp, state.hash()), state);
        holdings.add(signed, signed, state.bytes());
        return signed;
    }

    /** A Collect that shows a state, with a delta from the empty one, which everyone holds. */
    RoundMessage show(RoundMessage collect, Stamped stamped) {
        byte[] delta = Delta.between(Stamped.initial(means.me), stamped.state());
        return RogueContext.withBody(RogueContext.restamp(collect, means.me, own -> stamped.stamp()), delta);
    }

    /** Answers a packet if it is a fetch of one of these states, and says whether it was. */
    boolean lends(int peer, Packet packet) {
        if (!(packet instanceof Fetch fetch) || holdings.get(fetch.target()) == null) {
            return false;
        }
        lender.accept(peer, fetch, means.now());
        lender.serve(means.now());
        return true;
    }
}
