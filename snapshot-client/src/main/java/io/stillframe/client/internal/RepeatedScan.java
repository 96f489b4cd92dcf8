package io.stillframe.client.internal;

import io.stillframe.Snapshots;
import io.stillframe.StillframeException;
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.typed.Backend;
import io.stillframe.internal.typed.Threads;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A watch that believes only its own scans. A member's events say no more than that it is time for the next scan. A liar
 * may keep quiet, so there is also a scan at regular times.
 */
final class RepeatedScan implements Backend.Feed {
    private static final long PERIOD_MILLIS = 2000;

    private final Backend scanner;
    private final Supplier<? extends Backend> informant;
    private final Selection selection;
    private final Backend.Feed feed;
    private final CompletableFuture<Void> ended = new CompletableFuture<>();
    private CompletableFuture<Void> events = CompletableFuture.completedFuture(null);
    private @Nullable Backend informedBy;
    private boolean scanning;
    private boolean again;
    private boolean everAnswered;

    RepeatedScan(Backend scanner, Supplier<? extends Backend> informant, Selection selection, Backend.Feed feed) {
        this.scanner = scanner;
        this.informant = informant;
        this.selection = selection;
        this.feed = feed;
    }

    CompletableFuture<Void> start() {
        var unused = ended.whenComplete((done, failure) -> stopEvents());
        tick();
        return ended;
    }

    private synchronized void stopEvents() {
        events.complete(null);
    }

    private synchronized void tick() {
        if (ended.isDone()) {
            return;
        }
        Backend member = informant.get();
        if (events.isDone() || !member.equals(informedBy)) {
            stopEvents();
            informedBy = member;
            events = member.watch(selection, this);
        }
        scan();
        CompletableFuture.delayedExecutor(PERIOD_MILLIS, TimeUnit.MILLISECONDS).execute(this::tick);
    }

    private synchronized void scan() {
        again = scanning;
        if (!scanning && !ended.isDone()) {
            scanning = true;
            var unused = scanner.scan(selection).whenCompleteAsync(this::scanned, Threads.RESULTS);
        }
    }

    private synchronized void scanned(@Nullable Snapshots<String> objects, @Nullable Throwable failure) {
        scanning = false;
        Throwable cause = failure instanceof CompletionException ? failure.getCause() : failure;
        if (objects != null) {
            everAnswered = true;
            feed.all(objects);
        } else if (!everAnswered
                && cause instanceof StillframeException refusal
                && refusal.reason() == StillframeException.Reason.UNAUTHORIZED) {
            ended.completeExceptionally(refusal);
        } else {
            feed.stale(cause == null ? "no member answered" : String.valueOf(cause.getMessage()));
        }
        if (again) {
            scan();
        }
    }

    @Override
    public void all(Snapshots<String> untrusted) {
        scan();
    }

    @Override
    public void changed(Snapshots<String> untrusted) {
        scan();
    }

    @Override
    public void stale(String cause) {
        scan();
    }
}
