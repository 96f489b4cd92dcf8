package io.stillframe.internal.storage;

import io.stillframe.internal.state.Keys;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Reads back what {@link Records} wrote. Each method throws {@link MalformedException} if that is damaged. */
public final class RecordReader {

    private final byte[] head;
    private final long epoch;
    private final boolean recovering;
    private final List<Stamp> stamps = new ArrayList<>();
    private final int[] slots;

    /** The state in each slot that belongs to an owner. */
    private final Map<Integer, MemberState> states = new HashMap<>();

    private final BitSet leftovers = new BitSet();

    /** Starts from the head, which {@code disk} finds by its key. */
    public RecordReader(Cluster cluster, Function<byte[], byte @Nullable []> disk) {
        byte[] head = disk.apply(Records.HEAD);
        if (head == null) {
            throw new MalformedException("the saved view is missing");
        }
        this.head = head;
        Reader in = new Reader(head);

        this.epoch = in.number();
        this.recovering = in.flag();
        this.slots = new int[cluster.n()];
        for (int owner = 0; owner < cluster.n(); owner++) {
            Stamp stamp = Stamp.read(in, cluster.n());
            if (stamp.owner() != owner || !stamp.verify(cluster)) {
                throw new MalformedException("member " + owner + "'s stamp is not signed by it");
            }
            stamps.add(stamp);
        }
        boolean moved = in.remaining() > 0;
        for (int owner = 0; owner < cluster.n(); owner++) {
            slots[owner] = moved ? in.u8() : owner;
            if (slots[owner] >= Records.SLOTS || states.put(slots[owner], MemberState.EMPTY) != null) {
                throw new MalformedException("member " + owner + " has no slot of its own");
            }
        }
        in.finish();
    }

    /** Takes the next record. */
    public void read(byte[] key, byte[] value) {
        if (Arrays.equals(key, Records.HEAD)) {
            return;
        }
        int slot = key.length > 1 ? key[0] & 0xff : Records.SLOTS;
        if (slot == Records.SLOTS) {
            throw new MalformedException("a record has an unknown key");
        }
        MemberState state = states.get(slot);
        if (state == null) {
            leftovers.set(slot);
            return;
        }
        states.put(slot, state.with(segment(key, value)));
    }

    static Leaf segment(byte[] key, byte[] value) {
        // The hash in the owner's signed stamp covers the name and the value, so they need no other check.
        Reader in = new Reader(value);
        return new Leaf(Keys.checked(Arrays.copyOfRange(key, 1, key.length)), in.i64(), in.raw(in.remaining()));
    }

    List<Stamp> stamps() {
        return List.copyOf(stamps);
    }

    boolean recovering() {
        return recovering;
    }

    int slot(int owner) {
        return slots[owner];
    }

    /** The checkpoint that the records hold, each state checked against its owner's signature. */
    public Checkpoint checkpoint() {
        List<Stamped> view = new ArrayList<>();
        for (Stamp stamp : stamps) {
            MemberState state = states.getOrDefault(slots[stamp.owner()], MemberState.EMPTY);
            if (!state.hash().equals(stamp.hash())) {
                throw new MalformedException("member " + stamp.owner() + "'s segments do not match its stamp");
            }
            view.add(new Stamped(stamp, state));
        }
        return new Checkpoint(new View(view), epoch, recovering);
    }

    /** Reports the changes that remove the copies of an earlier run, and returns what writes on from there. */
    public Records resume(Records.AtomicWrite out) {
        View saved = checkpoint().view();
        leftovers.stream().forEach(out::clear);
        return new Records(saved, slots.clone(), head);
    }
}
