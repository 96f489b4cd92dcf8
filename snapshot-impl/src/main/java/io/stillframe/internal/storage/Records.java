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
import io.stillframe.internal.wire.Writer;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;
import java.util.function.BiConsumer;
import org.jspecify.annotations.Nullable;

/**
 * A checkpoint as keys and values. A segment's key is its owner (one byte) and its name, and its value is its version
 * and its JSON. The head, whose key sorts last, holds the epoch, the recovery flag and the saved view's stamps.
 */
public final class Records {
    static final byte[] HEAD = {(byte) 0xff};

    private final Cluster cluster;
    private final List<MemberState> states;
    private @Nullable Checkpoint checkpoint;

    /** Starts to read a checkpoint back. */
    public Records(Cluster cluster) {
        this.cluster = cluster;
        this.states = new ArrayList<>(Collections.nCopies(cluster.n(), MemberState.EMPTY));
    }

    /** Reports, in order of keys, the puts and deletes (a null value) that turn one checkpoint into another. */
    public static void write(View before, Checkpoint after, BiConsumer<byte[], byte @Nullable []> out) {
        Writer head = new Writer().number(after.epoch()).flag(after.recovering());
        for (int member = 0; member < before.size(); member++) {
            int owner = member;
            after.view().stamp(owner).write(head);
            after.view().state(owner).changesSince(before.state(owner), new MemberState.Changes() {
                @Override
                public void put(Leaf segment) {
                    ByteBuffer value = ByteBuffer.allocate(Long.BYTES + segment.value().length);
                    out.accept(
                            key(owner, segment),
                            value.putLong(segment.version())
                                    .put(segment.value())
                                    .array());
                }

                @Override
                public void remove(Leaf segment) {
                    out.accept(key(owner, segment), null);
                }
            });
        }
        out.accept(HEAD, head.toBytes());
    }

    private static byte[] key(int owner, Leaf segment) {
        return ByteBuffer.allocate(1 + segment.key().length)
                .put((byte) owner)
                .put(segment.key())
                .array();
    }

    /** Takes the next record, in order of keys; throws {@link MalformedException} if it is damaged. */
    public void read(byte[] key, byte[] value) {
        Reader in = new Reader(value);
        if (checkpoint == null && Arrays.equals(key, HEAD)) {
            checkpoint = readHead(in);
        } else if (checkpoint == null && key.length > 1 && key[0] >= 0 && key[0] < states.size()) {
            // The hash in the owner's signed stamp vouches for the name and the value.
            Leaf segment =
                    new Leaf(Keys.checked(Arrays.copyOfRange(key, 1, key.length)), in.i64(), in.raw(in.remaining()));
            states.set(key[0], states.get(key[0]).with(segment));
        } else {
            throw new MalformedException("a record has an unknown key");
        }
    }

    /** The checkpoint that the records hold, each state checked against its owner's signature. */
    public Checkpoint checkpoint() {
        if (checkpoint == null) {
            throw new MalformedException("the saved view is missing");
        }
        return checkpoint;
    }

    private Checkpoint readHead(Reader in) {
        long epoch = in.number();
        boolean recovering = in.flag();
        List<Stamped> view = new ArrayList<>();
        for (int owner = 0; owner < cluster.n(); owner++) {
            Stamp stamp = Stamp.read(in, cluster.n());
            if (stamp.owner() != owner || !stamp.verify(cluster)) {
                throw new MalformedException("member " + owner + "'s stamp is not signed by it");
            }
            if (!states.get(owner).hash().equals(stamp.hash())) {
                throw new MalformedException("member " + owner + "'s segments do not match its stamp");
            }
            view.add(new Stamped(stamp, states.get(owner)));
        }
        in.finish();
        return new Checkpoint(new View(view), epoch, recovering);
    }
}
