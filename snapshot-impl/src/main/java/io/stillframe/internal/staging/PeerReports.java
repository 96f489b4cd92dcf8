package io.stillframe.internal.staging;

import io.stillframe.internal.packets.Announcement;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.state.Stamp;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/** What the peers say about one owner's states: in announcements, and by naming them in rounds. Any f may be lying. */
final class PeerReports {
    private record Report(Map<Stamp, Announcement.Stage> stages, long heardAt) {}

    private final Map<Integer, Report> announced = new TreeMap<>();

    /** The stamps that each peer's unopened messages wait for. A correct peer names only what it has admitted. */
    private final Map<Integer, Set<Stamp>> named = new TreeMap<>();

    boolean isEmpty() {
        return announced.isEmpty() && named.isEmpty();
    }

    void announce(int peer, Map<Stamp, Announcement.Stage> stages, long now) {
        if (stages.isEmpty()) {
            announced.remove(peer);
        } else {
            announced.put(peer, new Report(new TreeMap<>(stages), now));
        }
    }

    void name(int peer, Stamp stamp) {
        named.computeIfAbsent(peer, first -> new TreeSet<>()).add(stamp);
    }

    void clearNames() {
        named.clear();
    }

    /** Forgets that a peer has announced a state, which it now denies holding. */
    void withdraw(int peer, Stamp stamp) {
        Report report = announced.get(peer);
        if (report != null) {
            report.stages().remove(stamp);
        }
    }

    void forget(int peer) {
        announced.remove(peer);
        named.remove(peer);
    }

    /** Forgets the announcements that were not repeated. */
    void expire(long now) {
        announced.values().removeIf(report -> now - report.heardAt() >= Bounds.SILENCE);
    }

    /** The peers that say anything, in order. */
    Set<Integer> peers() {
        Set<Integer> peers = new TreeSet<>(announced.keySet());
        peers.addAll(named.keySet());
        return peers;
    }

    /** What a peer has announced. The signatures are not verified. */
    Map<Stamp, Announcement.Stage> announcedBy(int peer) {
        Report report = announced.get(peer);
        return report == null ? Map.of() : report.stages();
    }

    Set<Stamp> namedBy(int peer) {
        return named.getOrDefault(peer, Set.of());
    }

    /** Whether a peer has come at least this far with a state. */
    boolean reached(int peer, Stamp stamp, Announcement.Stage stage) {
        Announcement.Stage said = announcedBy(peer).get(stamp);
        return (said != null && said.compareTo(stage) >= 0) || namedBy(peer).contains(stamp);
    }

    /** How many peers have come at least this far with a state. */
    int count(Stamp stamp, Announcement.Stage stage) {
        int count = 0;
        for (int peer : announced.keySet()) {
            count += reached(peer, stamp, stage) ? 1 : 0;
        }
        for (Map.Entry<Integer, Set<Stamp>> entry : named.entrySet()) {
            count += !announced.containsKey(entry.getKey()) && entry.getValue().contains(stamp) ? 1 : 0;
        }
        return count;
    }
}
