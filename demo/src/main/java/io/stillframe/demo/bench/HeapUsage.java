package io.stillframe.demo.bench;

import io.stillframe.demo.local.LocalMember;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * The highest use of the heap, from the collector's log. The heap is fullest just before a collection, so no peak is
 * missed, as it would be between two samples.
 *
 * @param liveMib the most that a full collection left
 * @param peakMib the most before any collection, garbage included
 */
record HeapUsage(long liveMib, long peakMib) {
    private static final Pattern COLLECTION = Pattern.compile("Pause (\\w+) .*?(\\d+)M->(\\d+)M\\(");
    private static final Pattern REQUESTED = Pattern.compile("\\(System\\.gc\\(\\)\\) \\d+M->");
    private static final Duration TIMEOUT = Duration.ofSeconds(30);

    /** The highest among the members. It makes each of them collect once more, so call it after the load is measured. */
    static HeapUsage of(List<LocalMember> members) throws IOException, InterruptedException {
        StringBuilder logs = new StringBuilder();
        for (LocalMember member : members) {
            if (member.process().isAlive()) {
                collect(member);
            }
            logs.append(Files.readString(member.collectorLog()));
        }
        return parse(logs);
    }

    static HeapUsage parse(CharSequence log) {
        long live = 0;
        long peak = 0;
        for (Matcher line = COLLECTION.matcher(log); line.find(); ) {
            peak = Math.max(peak, Long.parseLong(line.group(2)));
            // Any other kind of collection leaves old garbage behind.
            if (line.group(1).equals("Full")) {
                live = Math.max(live, Long.parseLong(line.group(3)));
            }
        }
        return new HeapUsage(live, peak);
    }

    private static void collect(LocalMember member) throws IOException, InterruptedException {
        long before = requestedCollections(member);
        long deadline = System.nanoTime() + TIMEOUT.toNanos();
        for (int poll = 0; member.process().isAlive() && requestedCollections(member) == before; poll++) {
            // The JVM drops the request while native code has an array pinned.
            if (poll % 200 == 0) {
                member.collectGarbage();
            }
            if (System.nanoTime() - deadline > 0) {
                throw new IOException(
                        "member " + member.number() + " logged no full collection, so its heap is unknown");
            }
            Thread.sleep(25);
        }
    }

    private static long requestedCollections(LocalMember member) throws IOException {
        return REQUESTED
                .matcher(Files.readString(member.collectorLog()))
                .results()
                .count();
    }
}
