package io.stillframe.internal.safety;

import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.EpochChooser;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.stillframe.internal.storage.Checkpoint;
import java.time.Duration;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Tracks what the disk has. One save runs at a time, and all that is required meanwhile shares the next. */
public final class SyncTracker {
    private final Consumer<Checkpoint> disk;
    private Checkpoint durable;
    private @Nullable Checkpoint saving;
    private View required;
    private boolean recovering;
    private @Nullable String error;
    private long startedAt = Bounds.LONG_AGO;
    private long syncs;
    private long syncNanos;

    public SyncTracker(Checkpoint stored, Consumer<Checkpoint> disk) {
        this.disk = disk;
        this.durable = stored;
        this.required = stored.view();
        this.recovering = stored.recovering();
    }

    /** Asks that the saved view be raised to this view. */
    public void require(View view) {
        if (!view.hasStates()) {
            throw new IllegalStateException("a view without its states cannot be saved: " + view);
        }
        required = required.join(view);
    }

    /** Asks that the saved view be raised to one stamp. */
    public void require(Stamped entry) {
        required = required.join(entry);
    }

    /** Asks that the member be recorded as recovered, along with all that has been required so far. */
    public void recovered() {
        recovering = false;
    }

    /** The saved view: what is on disk, and so the floor after a restart. */
    public View saved() {
        return durable.view();
    }

    /** Whether a restart would find the member still recovering. */
    public boolean recovering() {
        return durable.recovering();
    }

    /** Why the last save failed, until one succeeds. */
    @Nullable
    public String error() {
        return error;
    }

    /** Starts a save if one is needed and none is running. */
    public void flush(long epoch, long now) {
        boolean needed = !required.leq(saved())
                || epoch >= EpochChooser.leapFrom(durable.epoch())
                || recovering != durable.recovering();
        if (needed && saving == null && (error == null || now - startedAt >= Bounds.DISK_RETRY)) {
            saving = new Checkpoint(required, epoch, recovering);
            startedAt = now;
            disk.accept(saving);
        }
    }

    public void synced(long now) {
        durable = Objects.requireNonNull(saving, "no save is running");
        saving = null;
        error = null;
        syncs++;
        syncNanos += now - startedAt;
    }

    public void failed(String cause) {
        saving = null;
        error = cause;
    }

    /** For how long the present save has been running; 0 if there is none. */
    public long savingFor(long now) {
        return saving == null ? 0 : now - startedAt;
    }

    public long syncs() {
        return syncs;
    }

    public Duration syncTime() {
        return Duration.ofNanos(syncNanos);
    }
}
