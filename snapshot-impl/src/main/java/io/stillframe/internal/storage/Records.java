package io.stillframe.internal.storage;

import io.stillframe.internal.state.Difference;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.stillframe.internal.state.Work;
import io.stillframe.internal.wire.Writer;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Writes checkpoints as keys and values.
 *
 * <p>A segment's key is a <i>slot</i> (one byte) and its name, and its value is its version and its JSON. The head, whose
 * key sorts last, holds the epoch, the recovery flag, the saved view's stamps, and each owner's slot. The slots are left
 * out while each is its owner's number, as in format 1. Any other slot holds a copy that a later save may switch to.
 */
public final class Records {
    static final byte[] HEAD = {(byte) 0xff};
    static final int SLOTS = 0xff;

    /** Changes that the disk makes all together or not at all. */
    public interface AtomicWrite {
        void put(byte[] key, byte[] value);

        void delete(byte[] key);

        /** Deletes every key that starts with this byte. */
        void clear(int slot);
    }

    private record Copy(Stamped stamped, int slot, boolean complete) {}

    private final int[] slots;
    private final Map<Stamp, Copy> copies = new LinkedHashMap<>();
    private View saved;

    /** The head as it is on disk; null if there is none yet. */
    private byte @Nullable [] savedHead;

    /** Starts from an empty disk. */
    public Records(int n) {
        this(View.initial(n), IntStream.range(0, n).toArray(), null);
    }

    Records(View saved, int[] slots, byte @Nullable [] savedHead) {
        this.savedHead = savedHead;
        this.saved = saved;
        this.slots = slots;
    }

    /** Reports the changes that save a checkpoint. If the disk does not make them, this object is of no further use. */
    public void save(Checkpoint checkpoint, AtomicWrite out) {
        Writer head = head(
                checkpoint.epoch(), checkpoint.recovering(), checkpoint.view().stamps());
        boolean moved = false;
        for (int owner = 0; owner < slots.length; owner++) {
            Stamped next = checkpoint.view().get(owner);

            MemberState onDisk = copies.isEmpty() ? saved.state(owner) : switchToNearestCopy(next, out);
            writeChanges(slots[owner], onDisk, next.state(), out);
            moved |= slots[owner] != owner;
        }
        if (moved) {
            Arrays.stream(slots).forEach(head::u8);
        }
        savedHead = head.toBytes();
        out.put(HEAD, savedHead);
        saved = checkpoint.view();
    }

    void repeatHead(AtomicWrite out) {
        out.put(HEAD, Objects.requireNonNull(savedHead, "a store is created with a head"));
    }

    /** The head, up to the slots. */
    static Writer head(long epoch, boolean recovering, List<Stamp> stamps) {
        Writer head = new Writer().number(epoch).flag(recovering);
        stamps.forEach(stamp -> stamp.write(head));
        return head;
    }

    /** Returns the state that the owner's slot then holds. The copies that are no higher than the next state are used up. */
    private MemberState switchToNearestCopy(Stamped next, AtomicWrite out) {
        int owner = next.stamp().owner();
        MemberState nearest = saved.state(owner);
        for (Copy copy : List.copyOf(copies.values())) {
            Stamp stamp = copy.stamped().stamp();
            if (!stamp.equals(next.stamp()) && !stamp.isBelow(next.stamp())) {
                continue;
            }
            if (copy.complete() && nearer(copy.stamped().state(), nearest, next.state())) {
                out.clear(slots[owner]);
                slots[owner] = copy.slot();
                nearest = copy.stamped().state();
                copies.remove(stamp);
            } else {
                discard(stamp, out);
            }
        }
        return nearest;
    }

    /** The limit doubles, so that the time follows the smaller difference. */
    private static boolean nearer(MemberState first, MemberState second, MemberState target) {
        for (long limit = Work.LEAF; ; limit *= 2) {
            if (Difference.between(second, target, limit).work() <= limit) {
                return false;
            }
            if (Difference.between(first, target, limit).work() <= limit) {
                return true;
            }
        }
    }

    /** Reports the changes that add a slice to a copy. A copy that has lost its start or finds no free slot is skipped. */
    public void copy(StateSlice slice, AtomicWrite out) {
        Stamp stamp = slice.stamped().stamp();
        if (slice.first()) {
            discard(stamp, out);
            freeSlots().findFirst().ifPresent(slot -> copies.put(stamp, new Copy(slice.stamped(), slot, false)));
        }
        Copy copy = copies.get(stamp);
        if (copy != null) {
            slice.leaves().forEach(leaf -> put(copy.slot(), leaf, out));
            copies.put(stamp, new Copy(copy.stamped(), copy.slot(), slice.last()));
        }
    }

    /** Reports the changes that remove a state's copy, if it has one. */
    public void discard(Stamp stamp, AtomicWrite out) {
        Copy copy = copies.remove(stamp);
        if (copy != null) {
            out.clear(copy.slot());
        }
    }

    private IntStream freeSlots() {
        BitSet taken = new BitSet();
        Arrays.stream(slots).forEach(taken::set);
        copies.values().forEach(copy -> taken.set(copy.slot()));
        return IntStream.range(0, SLOTS).filter(slot -> !taken.get(slot));
    }

    private static void writeChanges(int slot, MemberState from, MemberState to, AtomicWrite out) {
        to.changesSince(from, new MemberState.Changes() {
            @Override
            public void put(Leaf leaf) {
                Records.put(slot, leaf, out);
            }

            @Override
            public void remove(Leaf leaf) {
                out.delete(key(slot, leaf));
            }
        });
    }

    static void put(int slot, Leaf leaf, AtomicWrite out) {
        ByteBuffer value = ByteBuffer.allocate(Long.BYTES + leaf.value().length);
        out.put(key(slot, leaf), value.putLong(leaf.version()).put(leaf.value()).array());
    }

    private static byte[] key(int slot, Leaf leaf) {
        return ByteBuffer.allocate(1 + leaf.key().length)
                .put((byte) slot)
                .put(leaf.key())
                .array();
    }
}
