package io.stillframe.internal.history;

import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Checks that a Byzantine member's segments change in one order for everyone.
 *
 * <p>The {@link ViewChain} orders its timestamps already. But it may sign several states with one timestamp, so under
 * each timestamp no segment may be seen to leave a content and come back to it.
 */
final class ForkChecker {
    private record SeenContent(long version, long value) {}

    /** Of the scans that saw one content, the one that ends first and the one that begins last. */
    private record FirstAndLastScan(Scan first, Scan last) {}

    private final int owner;
    private final Map<String, Map<SeenContent, FirstAndLastScan>> underThisTimestamp = new HashMap<>();

    ForkChecker(int owner) {
        this.owner = owner;
    }

    void check(ViewChain chain) {
        long timestamp = 0;
        for (RecordedOperation view : chain.views()) {
            if (view.clock[owner] != timestamp) {
                timestamp = view.clock[owner];
                underThisTimestamp.clear();
            }
            if (view instanceof Scan scan) {
                for (int object = 0; object < scan.objects.size(); object++) {
                    WriteReplay.requireCovered(scan, owner, scan.version(object, owner));
                    see(
                            scan,
                            scan.objects.get(object),
                            new SeenContent(scan.version(object, owner), scan.value(object, owner)));
                }
            }
        }
    }

    private void see(Scan scan, String object, SeenContent content) {
        Map<SeenContent, FirstAndLastScan> contents =
                underThisTimestamp.computeIfAbsent(object, name -> new HashMap<>());
        FirstAndLastScan earlier = contents.remove(content);
        Scan first = earlier == null ? scan : earlier.first();
        for (FirstAndLastScan other : contents.values()) {
            if (precedes(first, other.last()) && precedes(other.first(), scan)) {
                throw new Violation.Found(
                        Violation.Kind.FORKED_SEGMENT,
                        "Member " + owner + "'s segment of " + object + " was seen to change in both directions.",
                        Stream.of(first, other.last(), other.first(), scan)
                                .distinct()
                                .toArray(RecordedOperation[]::new));
            }
        }
        boolean overSooner = scan.height() == first.height() && scan.returned < first.returned;
        contents.put(content, new FirstAndLastScan(overSooner ? scan : first, scan));
    }

    private static boolean precedes(Scan a, Scan b) {
        return a.height() < b.height() || a.returned < b.called;
    }
}
