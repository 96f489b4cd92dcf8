package io.stillframe.server.internal.http;

import io.stillframe.internal.state.View;
import io.vertx.core.WorkerExecutor;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Bounds the replaced values that slow readers and cursors keep alive. An old view costs what it does not share with the next
 * one that is held. The holders of the oldest views are ended until the others fit.
 */
final class HeldViews {
    private final long limit;
    private final WorkerExecutor worker;
    private final Set<Hold> holds = new HashSet<>();
    private boolean measuring;

    /** One holder's claim on one view. */
    final class Hold {
        private final Runnable evict;
        private @Nullable View view;

        private Hold(Runnable evict) {
            this.evict = evict;
        }

        /** Replaces the view, or with null releases it. */
        void set(@Nullable View view) {
            this.view = view;
            if (view == null) {
                holds.remove(this);
            } else {
                holds.add(this);
            }
        }

        @Nullable
        View view() {
            return view;
        }
    }

    HeldViews(long limit, WorkerExecutor worker) {
        this.limit = limit;
        this.worker = worker;
    }

    Hold newHold(Runnable evict) {
        return new Hold(evict);
    }

    /** Measures against a recent view too, if one is at hand. It does so on a worker, as a difference can have millions of segments. */
    void check(@Nullable View recent) {
        if (measuring || holds.isEmpty()) {
            return;
        }
        Set<View> views = new HashSet<>();
        holds.forEach(hold -> views.add(hold.view));
        if (recent != null) {
            views.add(recent);
        }
        if (views.size() > 1) {
            measuring = true;
            worker.executeBlocking(() -> overLimit(views, limit), false).onComplete(over -> {
                measuring = false;
                if (over.succeeded() && !over.result().isEmpty()) {
                    evict(over.result());
                }
            });
        }
    }

    private void evict(Set<View> views) {
        for (Hold hold : List.copyOf(holds)) {
            if (views.contains(hold.view)) {
                hold.set(null);
                hold.evict.run();
            }
        }
    }

    /** The oldest of some certified views, which are a chain, without which the rest are within a limit. */
    static Set<View> overLimit(Set<View> views, long limit) {
        List<View> newestFirst = new ArrayList<>(views);
        newestFirst.sort((a, b) -> Boolean.compare(a.leq(b), b.leq(a)));
        long left = limit;
        for (int i = 1; i < newestFirst.size(); i++) {
            View view = newestFirst.get(i);
            for (int member = 0; member < view.size() && left >= 0; member++) {
                left -= view.state(member).bytesNotIn(newestFirst.get(i - 1).state(member), left);
            }
            if (left < 0) {
                return new HashSet<>(newestFirst.subList(i, newestFirst.size()));
            }
        }
        return Set.of();
    }
}
