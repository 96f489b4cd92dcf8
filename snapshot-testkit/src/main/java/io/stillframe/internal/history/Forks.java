package io.stillframe.internal.history;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Checks that a Byzantine member's segments change in one order for everyone.
 *
 * <p>The {@link Chain} orders its timestamps already. But it may sign several states with one timestamp, so under each
 * timestamp no segment may be seen to leave a content and come back to it.
 */
final class Forks {
    private record Content(long version, long value) {}

    /** Of the scans that saw one content, the one that is over first and the one that begins last. */
    private record Sightings(Scan first, Scan last) {}

    private final int owner;
    private final Map<String, Map<Content, Sightings>> underThisTimestamp = new HashMap<>();

    Forks(int owner) {
        this.owner = owner;
    }

    void check(Chain chain) {
        long timestamp = 0;
        for (Operation view : chain.views()) {
            if (view.clock[owner] != timestamp) {
                timestamp = view.clock[owner];
                underThisTimestamp.clear();
            }
            if (view instanceof Scan scan) {
                for (int object = 0; object < scan.objects.size(); object++) {
                    Replay.requireCovered(scan, owner, scan.version(object, owner));
                    see(
                            scan,
                            scan.objects.get(object),
                            new Content(scan.version(object, owner), scan.value(object, owner)));
                }
            }
        }
    }

    private void see(Scan scan, String object, Content content) {
        Map<Content, Sightings> contents = underThisTimestamp.computeIfAbsent(object, name -> new HashMap<>());
        Sightings earlier = contents.remove(content);
        Scan first = earlier == null ? scan : earlier.first();
        for (Sightings other : contents.values()) {
            if (precedes(first, other.last()) && precedes(other.first(), scan)) {
                throw new Violation.Found(
                        Violation.Kind.FORKED_SEGMENT,
                        "Member " + owner + "'s segment of " + object + " was seen to change in both directions.",
                        Stream.of(first, other.last(), other.first(), scan)
                                .distinct()
                                .toArray(Operation[]::new));
            }
        }
        boolean overSooner = scan.height() == first.height() && scan.returned < first.returned;
        contents.put(content, new Sightings(overSooner ? scan : first, scan));
    }

    private static boolean precedes(Scan a, Scan b) {
        return a.height() < b.height() || a.returned < b.called;
    }
}
