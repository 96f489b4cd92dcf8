package io.stillframe.internal.node;

import io.stillframe.Snapshots;
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.state.View;
import io.stillframe.internal.typed.Backend;
import io.stillframe.internal.typed.ConflatingQueue;
import io.stillframe.internal.typed.Threads;
import java.lang.ref.SoftReference;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** Turns the views of one watch into changes, away from the member's loop. It may skip views, but never a change. */
final class ViewFeed implements Watchers.Listener {
    /** The last view if there was one, and why it is stale if it is. */
    private record News(@Nullable View view, @Nullable String staleCause) {}

    private final Selection selection;
    private final Backend.Feed feed;
    private final CompletableFuture<Void> ended;
    private final ConflatingQueue<News> queue = new ConflatingQueue<>(Threads.RESULTS, this::pass);

    // Both are soft, as each quiet watch would otherwise keep another old view of everything in memory.
    private SoftReference<View> heard = new SoftReference<>(null);
    private SoftReference<View> passed = new SoftReference<>(null);
    private boolean stale;

    ViewFeed(Selection selection, Backend.Feed feed, CompletableFuture<Void> ended) {
        this.selection = selection;
        this.feed = feed;
        this.ended = ended;
    }

    @Override
    public void current(View view) {
        heard = new SoftReference<>(view);
        queue.accept(new News(view, null));
    }

    @Override
    public void stale(String cause) {
        queue.accept(new News(heard.get(), cause));
    }

    private void pass(News news) {
        try {
            if (news.view() != null) {
                passView(news.view(), stale && news.staleCause() == null);
            }
            stale = news.staleCause() != null;
            if (news.staleCause() != null) {
                feed.stale(news.staleCause());
            }
        } catch (RuntimeException | OutOfMemoryError e) {
            ended.completeExceptionally(e);
        }
    }

    private void passView(View view, boolean evenIfUnchanged) {
        View before = passed.get();
        passed = new SoftReference<>(view);
        if (before == null) {
            feed.all(ViewReader.all(selection, view));
            return;
        }
        Snapshots<String> changes = ViewReader.changed(selection, before, view);
        if (evenIfUnchanged || !changes.objects().isEmpty()) {
            feed.changed(changes);
        }
    }
}
