package io.stillframe.internal.node;

import io.stillframe.internal.state.Equivocation;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.storage.Checkpoint;
import io.stillframe.internal.storage.StateSlice;
import io.stillframe.internal.storage.Store;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Runs a store's work, in order, on a thread of its own. Outcomes are reported on that thread. */
final class DiskThread {
    private interface DiskTask {
        void run() throws IOException;
    }

    private final Store store;
    private final ExecutorService thread;

    /** Proofs of lies that the disk does not have yet. */
    private final List<Equivocation> unsaved = new ArrayList<>();

    DiskThread(Store store, int member) {
        this.store = store;
        this.thread = Executors.newSingleThreadExecutor(task -> {
            Thread created = new Thread(task, "stillframe-disk-" + member);
            created.setDaemon(true);
            return created;
        });
    }

    /** Reports null once the disk has the checkpoint, or else why it does not. */
    void save(Checkpoint checkpoint, Consumer<@Nullable String> then) {
        thread.execute(() -> then.accept(attempt(() -> store.save(checkpoint))));
    }

    void copy(StateSlice slice, Consumer<Boolean> then) {
        thread.execute(() -> then.accept(attempt(() -> store.copy(slice)) == null));
    }

    /** A failure needs no report: the store removes all copies when it next opens, which the next save makes it do. */
    void discard(Stamp stamp) {
        thread.execute(() -> attempt(() -> store.discard(stamp)));
    }

    void keep(Equivocation proof) {
        thread.execute(() -> {
            unsaved.add(proof);
            saveProofs();
        });
    }

    /** Does the regular work, and reports why saves are about to fail, or null. */
    void maintain(Consumer<@Nullable String> then) {
        thread.execute(() -> {
            String warning = null;
            try {
                saveProofs();
                warning = store.maintain();
            } finally {
                then.accept(warning);
            }
        });
    }

    /** Closes the store after all that was asked before. */
    void close(Runnable then) {
        thread.execute(() -> {
            try {
                store.close();
            } finally {
                then.run();
            }
        });
        thread.shutdown();
    }

    private void saveProofs() {
        unsaved.removeIf(proof -> attempt(() -> store.keep(proof)) == null);
    }

    private static @Nullable String attempt(DiskTask task) {
        try {
            task.run();
            return null;
        } catch (IOException e) {
            return String.valueOf(e.getMessage());
        } catch (RuntimeException | Error e) {
            return e.toString();
        }
    }
}
