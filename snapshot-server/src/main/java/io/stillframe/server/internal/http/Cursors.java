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
    record PagedScan(View view, Selection selection, int limit) {}

    private record Kept(PagedScan scan, long usedAt) {}

    private final HttpLimits limits;
    private final Map<String, Kept> byAge = new LinkedHashMap<>();

    Cursors(HttpLimits limits) {
        this.limits = limits;
    }

    /** An id that no other member, and no other run of this one, will mistake for its own. */
    static String newId() {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        return HexFormat.of().toHexDigits(random.nextLong()) + HexFormat.of().toHexDigits(random.nextLong());
    }

    void keep(String id, PagedScan scan) {
        byAge.remove(id);
        byAge.put(id, new Kept(scan, System.nanoTime()));
        if (byAge.size() > limits.cursors()) {
            byAge.remove(byAge.keySet().iterator().next());
        }
    }

    PagedScan find(String id) {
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
                .removeIf(kept -> now - kept.usedAt() > limits.cursorLife().toNanos());
    }
}
