package io.stillframe.internal.epoch;

import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.stillframe.internal.storage.Checkpoint;
import java.time.Duration;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Tracks what the disk has. One save runs at a time, and all that is required meanwhile shares the next. */
final class SyncTracker {
    private final Effects effects;
    private Checkpoint durable;
    private @Nullable Checkpoint saving;
    private View required;
    private boolean recovering;
    private @Nullable String error;
    private long startedAt = Bounds.LONG_AGO;
    private long syncs;
    private long syncNanos;

    SyncTracker(Checkpoint stored, Effects effects) {
        this.effects = effects;
        this.durable = stored;
        this.required = stored.floor();
        this.recovering = stored.recovering();
    }

    /** Asks that the floor on disk be raised to this view. */
    void require(View view) {
        required = required.join(view);
    }

    /** Asks that the floor on disk be raised to one stamp. */
    void require(Stamped entry) {
        required = required.join(entry);
    }

    /** Asks that the member be recorded as whole, along with all that has been required so far. */
    void recovered() {
        recovering = false;
    }

    /** The floor that a restart would find. */
    View floor() {
        return durable.floor();
    }

    /** Whether a restart would find the member still recovering. */
    boolean recovering() {
        return durable.recovering();
    }

    /** Why the last save failed, until one succeeds. */
    @Nullable
    String error() {
        return error;
    }

    /** Starts a save if one is needed and none is running. */
    void flush(long epoch, long now) {
        boolean needed = !required.leq(floor()) || recovering != durable.recovering();
        if (needed && saving == null && (error == null || now - startedAt >= Bounds.DISK_RETRY)) {
            saving = new Checkpoint(required, epoch, recovering);
            startedAt = now;
            effects.save(saving);
        }
    }

    void synced(long now) {
        durable = Objects.requireNonNull(saving, "no save is running");
        saving = null;
        error = null;
        syncs++;
        syncNanos += now - startedAt;
    }

    void failed(String cause) {
        saving = null;
        error = cause;
    }

    long syncs() {
        return syncs;
    }

    Duration syncTime() {
        return Duration.ofNanos(syncNanos);
    }
}
