package io.stillframe.server.internal.http;

import io.stillframe.StillframeException;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.state.View;
import java.nio.charset.StandardCharsets;
import java.util.Base64;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ThreadLocalRandom;
import org.jspecify.annotations.Nullable;

/** The views that paged scans are still reading. A view keeps old values alive, so they are few and they expire. */
final class Cursors {
    /** A scan of many: the same for all its pages. */
    record PagedScan(
            View view, Selection selection, int limit, boolean values, ProvedReplies.@Nullable Proving proving) {}

    /** A cursor holds its own position, so asking for a page again gives the same page. */
    record Cursor(String id, String from) {
        static Cursor parse(String text) {
            String[] halves = text.split("-", 2);
            try {
                return new Cursor(
                        halves[0],
                        Names.check(new String(
                                Base64.getUrlDecoder().decode(halves.length < 2 ? "" : halves[1]),
                                StandardCharsets.UTF_8)));
            } catch (IllegalArgumentException | StillframeException e) {
                throw new Problem(400, "that is not a cursor: use the one from the page before");
            }
        }

        /** It needs no escaping in a query, a header or JSON. */
        String text() {
            return id + "-"
                    + Base64.getUrlEncoder().withoutPadding().encodeToString(from.getBytes(StandardCharsets.UTF_8));
        }
    }

    private record Kept(PagedScan scan, long usedAt, HeldViews.Hold hold) {}

    private final HttpLimits limits;
    private final HeldViews held;
    private final Map<String, Kept> byAge = new LinkedHashMap<>();

    Cursors(HttpLimits limits, HeldViews held) {
        this.limits = limits;
        this.held = held;
    }

    /** An id that no other member, and no other run of this one, will mistake for its own. */
    static String newId() {
        ThreadLocalRandom random = ThreadLocalRandom.current();
        return HexFormat.of().toHexDigits(random.nextLong()) + HexFormat.of().toHexDigits(random.nextLong());
    }

    void keep(String id, PagedScan scan) {
        remove(id);
        HeldViews.Hold hold = held.newHold(() -> remove(id));
        hold.set(scan.view());
        byAge.put(id, new Kept(scan, System.nanoTime(), hold));
        if (byAge.size() > limits.cursors()) {
            remove(byAge.keySet().iterator().next());
        }
    }

    private void remove(String id) {
        Kept kept = byAge.remove(id);
        if (kept != null) {
            kept.hold().set(null);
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
        Map.copyOf(byAge).forEach((id, kept) -> {
            if (now - kept.usedAt() > limits.cursorLife().toNanos()) {
                remove(id);
            }
        });
    }
}
