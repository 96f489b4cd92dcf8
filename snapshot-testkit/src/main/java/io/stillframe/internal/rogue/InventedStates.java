package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.Announcement;
import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.state.Delta;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import java.nio.charset.StandardCharsets;
import java.util.LinkedHashMap;
import java.util.Map;

/** States that a rogue signs and its member never had. Peers may fetch them like any other. */
final class InventedStates {
    /** The object in which the lies stand. */
    static final String OBJECT = "lie";

    private final RogueContext context;
    private final Map<Stamp, Stamped> states = new LinkedHashMap<>();
    private final ChunkServer server;

    InventedStates(RogueContext context) {
        this.context = context;
        this.server = new ChunkServer(context, states::get);
    }

    static Leaf segment(String json, long version) {
        return new Leaf(OBJECT, version, json.getBytes(StandardCharsets.UTF_8));
    }

    static MemberState stateWith(String json, long version) {
        return MemberState.EMPTY.with(segment(json, version));
    }

    /** Signs any state at all. */
    Stamped sign(MemberState state, long timestamp) {
        Stamped signed = new Stamped(context.sign(timestamp, state.hash()), state);
        states.put(signed.stamp(), signed);
        if (states.size() > Bounds.RECENT_STATES) {
            states.remove(states.keySet().iterator().next());
        }
        return signed;
    }

    /** A Collect that shows a state, with a delta from the empty one, which everyone holds. */
    RoundMessage show(RoundMessage collect, Stamped stamped) {
        byte[] delta = Delta.between(Stamped.initial(context.me), stamped.state());
        return RogueContext.restamp(collect, context.me, own -> stamped.stamp()).withBody(delta);
    }

    /** Whether a packet names or announces one of these states. */
    boolean appearIn(Packet packet) {
        if (packet instanceof RoundMessage round) {
            return round.vectors().stream().anyMatch(vector -> states.containsKey(vector.get(context.me)));
        }
        return packet instanceof Announcement announcement
                && announcement.stages().keySet().stream().anyMatch(states::containsKey);
    }

    /** Answers a packet if it is a fetch of one of these states, and says whether it was. */
    boolean serves(int peer, Packet packet) {
        if (!(packet instanceof Fetch fetch) || states.get(fetch.target()) == null) {
            return false;
        }
        server.serve(peer, fetch, ChunkServer.ChunkStyle.CORRECT);
        return true;
    }
}
