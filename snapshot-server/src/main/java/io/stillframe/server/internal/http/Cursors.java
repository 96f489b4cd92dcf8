package io.stillframe.server.internal.http;

import io.stillframe.internal.request.Selection;
import io.stillframe.internal.state.View;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;

/** The views that paged scans are still reading. A view keeps old values alive, so they are few and they expire. */
final class Cursors {
    /** A scan of many: the same for all its pages. */
    record Scan(View view, Selection selection, int limit) {}

    private record Kept(Scan scan, long usedAt) {}

    private final Bounds bounds;
    private final Map<String, Kept> byAge = new LinkedHashMap<>();

    Cursors(Bounds bounds) {
        this.bounds = bounds;
    }

    /** An id that no other member, and no other run of this one, will take for its own. */
    static String newId() {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        return HexFormat.of().toHexDigits(random.nextLong()) + HexFormat.of().toHexDigits(random.nextLong());
    }

    void keep(String id, Scan scan) {
        byAge.remove(id);
        byAge.put(id, new Kept(scan, System.nanoTime()));
        if (byAge.size() > bounds.cursors()) {
            byAge.remove(byAge.keySet().iterator().next());
        }
    }

    Scan find(String id) {
        sweep();
        Kept kept = byAge.get(id);
        if (kept == null) {
            throw new Problem(410, "the cursor has expired, or is not this member's: scan again from the start");
        }
        return kept.scan();
    }

    void sweep() {
        long now = System.nanoTime();
        byAge.values()
                .removeIf(kept -> now - kept.usedAt() > bounds.cursorLife().toNanos());
    }
}
