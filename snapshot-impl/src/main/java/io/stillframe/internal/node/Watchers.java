package io.stillframe.internal.node;

import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Reason;
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.state.View;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Tells watchers of the certified views in which their objects differ, and of the times when this member cannot know.
 * While anyone watches, one shared scan is repeated to find that out. Any thread may begin or end a watch; all else is on the loop.
 */
public final class Watchers {
    /** Is called on the member's loop, so it must not block. */
    public interface Listener {
        /** Gives a fresh view at first, then each in which a selected object differs, and always one after {@link #stale}. */
        void current(View view);

        /** Says, once until the next view, that changes may be missing. Without a quorum it precedes the first view. */
        void stale(String cause);
    }

    /** The names and prefixes of all watches together. */
    static final int WATCHED_NAMES = 65_536;

    private static final long LONGEST_PAUSE = Duration.ofSeconds(1).toNanos();
    private static final long RETRY = Duration.ofMillis(10).toNanos();

    private static final class Subscription {
        final Selection selection;
        final Listener listener;
        volatile boolean ended;

        Subscription(Selection selection, Listener listener) {
            this.selection = selection;
            this.listener = listener;
        }

        int names() {
            return selection instanceof Selection.Named named ? named.names().size() : 1;
        }
    }

    private final Node node;
    private final Loop loop;
    private final WatchIndex<Subscription> index = new WatchIndex<>();
    private final Set<Subscription> active = new LinkedHashSet<>();
    /** The watches that have had no view yet, each with the number of the first scan that is fresh enough for it. */
    private final Map<Subscription, Long> joining = new LinkedHashMap<>();

    private volatile int count;
    private int names;
    private @Nullable View latest;
    private @Nullable String staleCause;
    private long scansBegun;
    private boolean scanning;
    /** Whether the member was too busy for the last scan. */
    private boolean refused;
    /** Grows with each answered scan, which cancels the timers that were set before it. */
    private long answers;

    private boolean timing;

    Watchers(Node node, Loop loop) {
        this.node = node;
        this.loop = loop;
    }

    /** Begins a watch, and returns what ends it. Throws {@link StillframeException} if there are too many. */
    public Runnable watch(Selection selection, Listener listener) {
        Subscription watch = new Subscription(selection, listener);
        reserve(watch);
        loop.execute(() -> join(watch));
        return () -> {
            if (release(watch)) {
                loop.execute(() -> remove(watch));
            }
        };
    }

    /**
     * The newest view, unless the watches are stale. It has the same selected objects as the last view that any listener was given, so a listener
     * can keep it in place of that one, which would keep replaced values alive. Only on the loop.
     */
    public @Nullable View latest() {
        return staleCause == null ? latest : null;
    }

    boolean any() {
        return count > 0;
    }

    private synchronized void reserve(Subscription watch) {
        if (count == Bounds.WATCHERS) {
            throw new StillframeException(Reason.OVERLOADED, Bounds.WATCHERS + " watchers are already watching");
        }
        if (names + watch.names() > WATCHED_NAMES) {
            throw new StillframeException(
                    Reason.OVERLOADED,
                    names + " names are already watched, and the limit is " + WATCHED_NAMES + ": watch by prefix");
        }
        count++;
        names += watch.names();
    }

    private synchronized boolean release(Subscription watch) {
        if (watch.ended) {
            return false;
        }
        watch.ended = true;
        count--;
        names -= watch.names();
        return true;
    }

    private void join(Subscription watch) {
        joining.put(watch, scansBegun + 1);
        String cause = staleCause;
        if (cause != null) {
            tell(watch, listener -> listener.stale(cause));
        }
        scan();
    }

    private void remove(Subscription watch) {
        joining.remove(watch);
        if (active.remove(watch)) {
            index.remove(watch.selection, watch);
        }
        if (active.isEmpty()) {
            latest = null;
        }
    }

    private long deadline() {
        return node.settings().deadline().toNanos();
    }

    private void scan() {
        if (scanning) {
            return;
        }
        if ((active.isEmpty() && joining.isEmpty()) || node.stopped().isDone()) {
            reset();
            return;
        }
        if (!timing) {
            timing = true;
            // With the pause before the scan, this leaves a fifth of the deadline for telling the watchers.
            long patience = deadline() / 5 * 3;
            unlessAnswered(
                    patience,
                    () -> markStale("no quorum has answered this member for " + patience / 1_000_000 + " ms"));
        }
        scanning = true;
        refused = false;
        long number = ++scansBegun;
        var unused = node.scan().whenComplete((view, failure) -> {
            if (view != null) {
                loop.execute(() -> answered(number, view));
            } else {
                loop.execute(() -> failed(failure));
            }
        });
    }

    private void reset() {
        answers++;
        timing = false;
        refused = false;
        staleCause = null;
    }

    private void unlessAnswered(long delay, Runnable task) {
        long before = answers;
        loop.schedule(delay, () -> {
            if (answers == before) {
                task.run();
            }
        });
    }

    private void failed(Throwable failure) {
        scanning = false;
        refused = failure instanceof StillframeException known && known.reason() == Reason.OVERLOADED;
        long number = scansBegun;
        unlessAnswered(RETRY, () -> {
            if (scansBegun == number) {
                scan();
            }
        });
    }

    private void answered(long number, View fresh) {
        scanning = false;
        advance(fresh);
        View view = Objects.requireNonNull(latest);
        if (staleCause != null) {
            active.forEach(watch -> tell(watch, listener -> listener.current(view)));
        }
        reset();
        for (var waiting = joining.entrySet().iterator(); waiting.hasNext(); ) {
            var next = waiting.next();
            if (next.getValue() <= number) {
                Subscription watch = next.getKey();
                waiting.remove();
                active.add(watch);
                index.add(watch.selection, watch);
                tell(watch, listener -> listener.current(view));
            }
        }
        if (active.isEmpty()) {
            latest = null;
        }
        if (joining.isEmpty()) {
            unlessAnswered(Math.min(deadline() / 5, LONGEST_PAUSE), this::scan);
        } else {
            scan();
        }
    }

    private void markStale(String cause) {
        staleCause = cause;
        active.forEach(watch -> tell(watch, listener -> listener.stale(cause)));
        joining.keySet().forEach(watch -> tell(watch, listener -> listener.stale(cause)));
    }

    /** Takes each certified view, before the operations that it answers. */
    void publish(View view) {
        if (refused) {
            // Those operations are about to make room, and this is ahead of whatever their callers send next.
            refused = false;
            loop.execute(this::scan);
        }
        if (any()) {
            advance(view);
        }
    }

    private void advance(View view) {
        View before = latest;
        if (before != null && view.leq(before)) {
            return;
        }
        latest = view;
        if (before != null && staleCause == null) {
            index.concerned(before, view).forEach(watch -> tell(watch, listener -> listener.current(view)));
        }
    }

    private static void tell(Subscription watch, Consumer<Listener> news) {
        try {
            if (!watch.ended) {
                news.accept(watch.listener);
            }
        } catch (RuntimeException e) {
            System.getLogger(Watchers.class.getName()).log(System.Logger.Level.WARNING, "a watcher failed", e);
        }
    }
}
