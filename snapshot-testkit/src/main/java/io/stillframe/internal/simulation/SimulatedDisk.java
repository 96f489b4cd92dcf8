package io.stillframe.internal.simulation;

import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.storage.Checkpoint;
import io.stillframe.internal.storage.LogMark;
import io.stillframe.internal.storage.Records;
import io.stillframe.internal.storage.StateSlice;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.wire.MalformedException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Queue;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * One member's disk, which holds the same {@link Records} as the real store. It does one write at a time, in order, and
 * each takes time for its records. A write that fails or is cut short by a crash is on the disk either whole or not at all.
 * It starts, or refuses to, by the real store's {@link LogMark}.
 */
final class SimulatedDisk {
    /** A write, with the checkpoint that it saves, if any, and whom to tell whether it succeeded. */
    private record Request(
            BiConsumer<Records, Records.AtomicWrite> changes,
            @Nullable Checkpoint checkpoint,
            Consumer<Boolean> then) {}

    /** What takes a batch back out of the log. */
    private record LogEntry(List<Runnable> undo, Checkpoint before) {}

    private static final int ENTRIES_THAT_A_CUT_CAN_TAKE = 8;

    private final Cluster cluster;
    private final Scheduler scheduler;
    private final RandomGenerator random;
    private final Queue<Request> waiting = new ArrayDeque<>();
    private final RecordMap contents = new RecordMap();

    /** Null when the records must be read again, as the real store does after a failed write. */
    private @Nullable Records records;

    private @Nullable Batch running;
    private Checkpoint synced;

    /** What {@link #contents} must read back as. A failed write may have put it ahead of {@link #synced}. */
    private Checkpoint written;

    private final Deque<LogEntry> logTail = new ArrayDeque<>();

    /** How many batches can be read from the log. */
    private long sequence;

    private LogMark mark = new LogMark(0);
    private @Nullable Runnable duringNextWrite;
    private boolean failing;
    private boolean recordsAreFree;
    private long syncNanos = Scheduler.MILLISECOND;

    SimulatedDisk(Cluster cluster, Scheduler scheduler, RandomGenerator random) {
        this.cluster = cluster;
        this.scheduler = scheduler;
        this.random = random;
        this.synced = Checkpoint.initial(cluster.n(), false);
        this.written = synced;
        format();
    }

    /** What is sure to survive a crash. */
    Checkpoint synced() {
        return synced;
    }

    void failing(boolean failing) {
        this.failing = failing;
    }

    /** Makes syncs take up to this long, apart from the time for their records. */
    void syncsWithin(long nanos) {
        syncNanos = nanos;
    }

    /** Makes a large write as fast as a small one. */
    void makeRecordsFree() {
        recordsAreFree = true;
    }

    void save(Checkpoint checkpoint, Consumer<Boolean> then) {
        submit(new Request((open, out) -> open.save(checkpoint, out), checkpoint, then));
    }

    void copy(StateSlice slice, Consumer<Boolean> then) {
        submit(new Request((open, out) -> open.copy(slice, out), null, then));
    }

    void discard(Stamp stamp) {
        submit(new Request((open, out) -> open.discard(stamp, out), null, done -> {}));
    }

    private void submit(Request request) {
        waiting.add(request);
        startNext();
    }

    private void startNext() {
        if (running != null || waiting.isEmpty()) {
            return;
        }
        if (records == null) {
            requireSyncedLog();
            logTail.clear();
            records = contents.read(cluster).resume(contents);
        }
        Batch batch = new Batch(waiting.remove());
        batch.request.changes().accept(records, batch);
        running = batch;
        long nanos = random.nextLong(syncNanos / 4, syncNanos) + (recordsAreFree ? 0 : batch.nanos);
        if (duringNextWrite != null && !batch.changes.isEmpty()) {
            scheduler.schedule(nanos / 2, duringNextWrite);
            duringNextWrite = null;
        }
        scheduler.schedule(batch.changes.isEmpty() ? 0 : nanos, () -> {
            if (batch.equals(running)) {
                finish(batch);
            }
        });
    }

    private void finish(Batch batch) {
        running = null;
        if (failing) {
            interrupt(batch);
        } else {
            batch.apply();
            mark = new LogMark(sequence);
            synced = batch.request.checkpoint() == null ? synced : written;
        }
        batch.request.then().accept(!failing);
        startNext();
    }

    private void interrupt(Batch batch) {
        records = null;
        if (random.nextInt(3) == 0) {
            batch.apply();
        }
    }

    void crash() {
        if (running != null) {
            interrupt(running);
        }
        running = null;
        records = null;
        waiting.clear();
        synced = written;
    }

    /** Runs something in the middle of the next write. */
    void duringNextWrite(Runnable event) {
        duringNextWrite = event;
    }

    /** After a crash that was a power cut: the last changes to the mark were not synced. */
    void forgetRecentMarks() {
        mark = new LogMark(Math.max(0, mark.sequence() - random.nextInt(4)));
    }

    /** After a crash: loses the end of the log, from before the mark. Returns false if the log is too short for that. */
    boolean cutLog() {
        long end =
                Math.max(sequence - logTail.size(), mark.sequence() - 1 - random.nextInt(ENTRIES_THAT_A_CUT_CAN_TAKE));
        if (end >= mark.sequence()) {
            return false;
        }
        for (; sequence > end; sequence--) {
            LogEntry lost = logTail.removeLast();
            for (int i = lost.undo().size() - 1; i >= 0; i--) {
                lost.undo().get(i).run();
            }
            written = lost.before();
        }
        synced = written;
        return true;
    }

    /** Whether the real store would refuse to start. */
    boolean refuses() {
        try {
            mark.check(sequence);
            return false;
        } catch (MalformedException e) {
            return true;
        }
    }

    private void requireSyncedLog() {
        if (refuses()) {
            throw new SimulationFailure("A disk that lost no synced write refuses to start.");
        }
        mark = new LogMark(sequence);
    }

    /** Puts in a new disk, to recover onto. */
    void replace() {
        synced = Checkpoint.initial(cluster.n(), true);
        written = synced;
        format();
    }

    private void format() {
        contents.records.clear();
        logTail.clear();
        sequence = 0;
        mark = new LogMark(0);
        records = new Records(cluster.n());
        records.save(written, contents);
    }

    /** Reads the checkpoint back, with the checks of the real store. */
    Checkpoint load() {
        requireSyncedLog();
        Checkpoint read = contents.read(cluster).checkpoint();
        if (!read.equals(written)) {
            throw new SimulationFailure("A disk was given " + written + ", but reads back as " + read + ".");
        }
        return read;
    }

    /** The changes of one request, and the time that they take. */
    private final class Batch implements Records.AtomicWrite {
        final Request request;
        final List<Runnable> changes = new ArrayList<>();
        long nanos;

        Batch(Request request) {
            this.request = request;
        }

        @Override
        public void put(byte[] key, byte[] value) {
            changes.add(() -> contents.put(key, value));
            // Only the head has a key of one byte. It is no smaller than a real one, so it is part of the fixed time.
            nanos += key.length == 1 ? 0 : Costs.ofRecord(key.length + value.length);
        }

        @Override
        public void delete(byte[] key) {
            changes.add(() -> contents.delete(key));
            nanos += Costs.ofRecord(key.length);
        }

        @Override
        public void clear(int slot) {
            changes.add(() -> contents.clear(slot));
            nanos += Costs.ofRecord(0);
        }

        void apply() {
            LogEntry entry = new LogEntry(contents.undoable(() -> changes.forEach(Runnable::run)), written);
            sequence++;
            logTail.add(entry);
            if (logTail.size() > ENTRIES_THAT_A_CUT_CAN_TAKE) {
                logTail.remove();
            }
            written = request.checkpoint() == null ? written : request.checkpoint();
        }
    }
}
