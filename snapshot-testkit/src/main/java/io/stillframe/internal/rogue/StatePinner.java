package io.stillframe.internal.rogue;

import io.stillframe.internal.packets.Chunk;
import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.state.Stamp;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Keeps old states alive at the victims, by fetching a few bytes of them for as long as they are served. */
final class StatePinner {
    private record PinnedLane(int victim, int owner) {}

    private final RogueContext context;
    private final Map<PinnedLane, Stamp> pinned = new HashMap<>();

    StatePinner(RogueContext context) {
        this.context = context;
    }

    /** Renews the pin in each lane, or takes a new one from the victim's vector if the last was lost. */
    void renew(int victim, List<Stamp> vector) {
        for (int owner : List.of(victim, context.me)) {
            Stamp stamp = pinned.computeIfAbsent(new PinnedLane(victim, owner), lane -> vector.get(owner));
            Fetch.Want root = new Fetch.Want(RogueContext.NO_BODY, stamp.hash());
            context.send(victim, new Fetch(owner, true, stamp, stamp, List.of(root)));
        }
    }

    void receive(int victim, Chunk chunk) {
        if (chunk.subtrees().length == 0) {
            pinned.remove(new PinnedLane(victim, (int) chunk.id()));
        }
    }
}
