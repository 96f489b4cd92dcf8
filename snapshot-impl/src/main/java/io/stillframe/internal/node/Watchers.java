package io.stillframe.internal.node;

import io.stillframe.StillframeException;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.View;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Tells watchers of the certified views in which their object differs. Used on the loop alone. */
public final class Watchers {
    /** One watcher of one object. */
    static final class Subscription {
        final String name;
        final Consumer<View> watcher;
        volatile boolean ended;

        Subscription(String name, Consumer<View> watcher) {
            this.name = name;
            this.watcher = watcher;
        }
    }

    private final Node node;
    private final Loop loop;
    private final AtomicInteger count = new AtomicInteger();
    private final Map<String, Set<Subscription>> byName = new HashMap<>();
    private @Nullable View latest;

    Watchers(Node node, Loop loop) {
        this.node = node;
        this.loop = loop;
    }

    /** Calls the watcher with a fresh view, and then with later ones in which the object differs. Returns what ends that. */
    public Runnable watch(String name, Consumer<View> watcher) {
        Subscription watch = new Subscription(Names.check(name), watcher);
        if (count.incrementAndGet() > Bounds.WATCHERS) {
            count.decrementAndGet();
            throw new StillframeException(
                    StillframeException.Reason.OVERLOADED, Bounds.WATCHERS + " watchers are already watching");
        }
        begin(watch);
        AtomicBoolean ended = new AtomicBoolean();
        return () -> {
            if (!ended.getAndSet(true)) {
                watch.ended = true;
                count.decrementAndGet();
                loop.execute(() -> remove(watch));
            }
        };
    }

    boolean any() {
        return count.get() > 0;
    }

    @SuppressWarnings("FutureReturnValueIgnored") // Both outcomes are handled.
    private void begin(Subscription watch) {
        node.scan().whenComplete((view, noQuorum) -> {
            if (view != null) {
                loop.execute(() -> add(watch, view));
            } else if (!watch.ended && !node.stopped().isDone()) {
                loop.schedule(Bounds.PING, () -> begin(watch));
            }
        });
    }

    /** Starts a watch from a fresh view, or from a later one if there is one by now. */
    void add(Subscription watch, View fresh) {
        publish(fresh);
        if (!watch.ended) {
            byName.computeIfAbsent(watch.name, name -> new LinkedHashSet<>()).add(watch);
            tell(watch, Objects.requireNonNull(latest));
        }
    }

    void remove(Subscription watch) {
        byName.computeIfPresent(
                watch.name, (name, watches) -> watches.remove(watch) && watches.isEmpty() ? null : watches);
    }

    void publish(View view) {
        View before = latest;
        if (before != null && view.leq(before)) {
            return;
        }
        latest = view;
        if (before != null) {
            byName.forEach((name, watches) -> {
                if (differs(name, before, view)) {
                    watches.forEach(watch -> tell(watch, view));
                }
            });
        }
    }

    private static boolean differs(String name, View before, View after) {
        for (int member = 0; member < after.size(); member++) {
            if (!before.stamp(member).equals(after.stamp(member))
                    && !hash(before.state(member).get(name))
                            .equals(hash(after.state(member).get(name)))) {
                return true;
            }
        }
        return false;
    }

    private static Hash hash(@Nullable Leaf segment) {
        return segment == null ? Hash.ZERO : segment.hash();
    }

    private static void tell(Subscription watch, View view) {
        try {
            if (!watch.ended) {
                watch.watcher.accept(view);
            }
        } catch (RuntimeException e) {
            System.getLogger(Watchers.class.getName())
                    .log(System.Logger.Level.WARNING, "a watcher of " + watch.name + " failed", e);
        }
    }
}
