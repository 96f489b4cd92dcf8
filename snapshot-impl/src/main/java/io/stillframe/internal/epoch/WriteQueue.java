package io.stillframe.internal.epoch;

import io.stillframe.internal.request.Change;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.trust.Limits;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/**
 * The writes that are not yet applied, in order of arrival.
 *
 * <p>A batch keeps only a name's last value, so nothing may overwrite a write from when it is applied until its proof is
 * signed. A write that would is <i>held</i>, and so are later ones that overlap a held one. All others pass them. Proved
 * writes of one name take an epoch each, so only a few may be held.
 */
final class WriteQueue {
    /** Is told what becomes of each write that leaves the queue. */
    interface Outcomes {
        /** Applies or refuses the changes. */
        void decide(PendingWrite write, List<Change> changes);

        void shed(PendingWrite write, String cause);
    }

    private final long longestHold;
    private final WriteProofs proofs;
    private final Deque<PendingWrite> queued = new ArrayDeque<>();
    private final Deque<PendingWrite> held = new ArrayDeque<>();

    /** Whether a held write may have become free since the last batch. */
    private boolean mayBeFree;

    WriteQueue(Duration deadline, WriteProofs proofs) {
        this.proofs = proofs;
        this.longestHold = deadline.toNanos() / 5;
    }

    void add(PendingWrite write) {
        queued.add(write);
    }

    void remove(PendingWrite write) {
        if (held.remove(write)) {
            mayBeFree = true;
        } else {
            queued.remove(write);
        }
    }

    boolean isEmpty() {
        return queued.isEmpty() && held.isEmpty();
    }

    /** Whether {@link #takeBatch} has anything to do. */
    boolean hasCandidates() {
        return !queued.isEmpty() || (mayBeFree && !held.isEmpty());
    }

    /** Takes as many writes as make one batch. */
    void takeBatch(LocalWriter writer, Outcomes outcomes, long now) {
        NameSet taken = new NameSet();
        proofs.forEachUnproved(taken::add);
        NameSet awaited = new NameSet();
        int heldBefore = held.size();
        while (!held.isEmpty()) {
            queued.addFirst(held.removeLast());
        }
        mayBeFree = false;

        long bytes = 0;
        int entries = 0;
        int heldEntries = 0;
        int heldProofs = 0;
        for (int place = 0; !queued.isEmpty(); place++) {
            PendingWrite write = queued.element();
            boolean behindHeld = awaited.overlaps(write);
            if (behindHeld || taken.overlaps(write)) {
                queued.remove();
                boolean overdue = behindHeld && write.proofRequest != null && now - write.arrivedAt >= 2 * longestHold;
                if (!overdue && (place < heldBefore || mayHold(write, behindHeld, heldEntries, heldProofs, now))) {
                    held.add(write);
                    awaited.add(write);
                    heldEntries += write.size();
                    heldProofs += write.proofRequest == null ? 0 : 1;
                } else {
                    outcomes.shed(
                            write,
                            held.size()
                                    + " writes are already waiting for the proofs of earlier writes to their names");
                }
                continue;
            }
            List<Change> changes = write.prefix == null ? write.changes : writer.deletions(write.prefix);
            bytes += write.prefix == null ? write.bytes : Limits.size(changes);
            // One with too many segments under its prefix is refused, but has gone through a batch of them.
            entries += Math.min(changes.size(), Limits.BATCH_ENTRIES);
            if (bytes > Limits.BATCH_BYTES || entries > Limits.BATCH_ENTRIES) {
                return;
            }
            outcomes.decide(queued.remove(), changes);
            if (write.proof != null) {
                taken.add(write);
                var unused = write.proof.whenComplete((signed, failure) -> mayBeFree = true);
            }
        }
    }

    /** Proved writes get only a part of the room, which leaves some for plain ones and for the first of each name. */
    private boolean mayHold(PendingWrite write, boolean behindHeld, int heldEntries, int heldProofs, long now) {
        if (write.proofRequest == null) {
            return heldEntries + write.size() <= 3 * Limits.BATCH_ENTRIES;
        }
        return heldEntries <= Limits.BATCH_ENTRIES
                && (!behindHeld || (heldProofs < Bounds.HELD_PROOFS && now - held.element().arrivedAt < longestHold));
    }
}
