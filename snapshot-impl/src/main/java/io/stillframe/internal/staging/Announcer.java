package io.stillframe.internal.staging;

import io.stillframe.internal.packets.Announcement;
import io.stillframe.internal.packets.Announcement.Stage;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.state.Stamp;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.TreeMap;

/** Tells each peer how far this member has come with one owner's candidates, and answers what the peer has announced. */
final class Announcer {
    private record Sent(Map<Stamp, Stage> stages, long at) {}

    private final int n;
    private final int me;
    private final OwnerStates states;
    private final Peers peers;

    /** The last announcement to each peer, unless it was empty. */
    private final Map<Integer, Sent> sent = new HashMap<>();

    Announcer(int n, int me, OwnerStates states, Peers peers) {
        this.n = n;
        this.me = me;
        this.states = states;
        this.peers = peers;
    }

    boolean isIdle() {
        return sent.isEmpty();
    }

    /** Sends what has changed, and repeats the rest at an interval, as frames may be lost. */
    void announce(long interval, long now) {
        NavigableMap<Stamp, Stage> own = new TreeMap<>();
        for (Candidate candidate : states.candidates().list()) {
            if (candidate.stage != null) {
                own.put(candidate.stamp(), candidate.stage);
            }
        }
        for (int peer = 0; peer < n; peer++) {
            boolean nothing = peer == me
                    || (own.isEmpty() && states.reports().announcedBy(peer).isEmpty());
            Map<Stamp, Stage> stages = nothing ? Map.of() : withAnswers(own, peer);
            Sent last = sent.get(peer);
            if (last == null ? !stages.isEmpty() : !last.stages().equals(stages) || now - last.at() >= interval) {
                peers.send(peer, new Announcement(states.owner(), stages));
                sent.put(peer, new Sent(stages, now));
            }
        }
        sent.values().removeIf(last -> last.stages().isEmpty());
    }

    /** A peer that is staging a state must hear if this member has admitted that one, or a higher one. */
    private Map<Stamp, Stage> withAnswers(NavigableMap<Stamp, Stage> own, int peer) {
        NavigableMap<Stamp, Stage> stages = new TreeMap<>(own);
        AdmittedStates admitted = states.admitted();
        states.reports().announcedBy(peer).forEach((stamp, stage) -> {
            if (stage != Stage.ADMITTED && !admitted.isNew(stamp)) {
                stages.put(
                        Objects.requireNonNullElse(admitted.get(stamp), admitted.highest())
                                .stamp(),
                        Stage.ADMITTED);
            }
        });
        while (stages.size() > Bounds.ANNOUNCED_STATES) {
            stages.pollFirstEntry();
        }
        return stages;
    }
}
