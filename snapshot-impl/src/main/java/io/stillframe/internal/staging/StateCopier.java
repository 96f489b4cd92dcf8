package io.stillframe.internal.staging;

import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.shares.Budgets;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Work;
import io.stillframe.internal.storage.StateSlice;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Copies very large candidates to disk, one small slice at a time, so that the saves of the rounds can pass between. */
public final class StateCopier {
    private final long sliceWork;
    private final Consumer<StateSlice> copy;
    private final Consumer<Stamp> discard;

    /** The candidate whose slice is on its way to the disk. */
    private @Nullable Candidate writing;

    private long failedAt = Bounds.LONG_AGO;

    /**
     * Starts with no copy.
     *
     * @param copy starts to write a slice; {@link #finished} must follow
     * @param discard removes a state's copy
     */
    public StateCopier(Budgets budgets, Consumer<StateSlice> copy, Consumer<Stamp> discard) {
        this.sliceWork = budgets.smallChunk();
        this.copy = copy;
        this.discard = discard;
    }

    boolean free(long now) {
        return writing == null && now - failedAt >= Bounds.DISK_RETRY;
    }

    /** Starts to write a candidate's next slice, and returns its work. */
    long copyNextSlice(Candidate candidate) {
        boolean first = candidate.uncopied == null;
        Iterator<Leaf> rest =
                candidate.uncopied == null ? candidate.stamped.state().from("") : candidate.uncopied;
        candidate.uncopied = rest;
        List<Leaf> leaves = new ArrayList<>();
        long work = 0;
        while (work < sliceWork && rest.hasNext()) {
            Leaf leaf = rest.next();
            leaves.add(leaf);
            work += Work.of(leaf);
        }
        writing = candidate;
        copy.accept(new StateSlice(candidate.stamped, leaves, first, !rest.hasNext()));
        return work;
    }

    /** Says that the last slice is on disk, or that it failed. Its copy then starts again. */
    public void finished(boolean written, long now) {
        Candidate candidate = Objects.requireNonNull(writing, "no slice is being written");
        writing = null;
        if (written) {
            candidate.copied = candidate.uncopied != null && !candidate.uncopied.hasNext();
        } else {
            candidate.uncopied = null;
            failedAt = now;
        }
    }

    void drop(Candidate candidate) {
        if (candidate.uncopied != null) {
            discard.accept(candidate.stamp());
        }
    }
}
