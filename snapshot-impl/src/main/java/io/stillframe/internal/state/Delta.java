package io.stillframe.internal.state;

import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The changes that turn one of a member's states into its next. They travel beside the new stamp, if they are small.
 *
 * <p>There is one legal way to write them: in order of names, with no name twice, and each a real change. They are
 * applied in one pass over the tree, so no branch is built twice.
 */
public final class Delta {
    /** A state, and the work that building it took. */
    public record Applied(@Nullable MemberState state, long work) {}

    private final List<byte[]> keys = new ArrayList<>();

    /** For each key its new segment, or null if it is removed. */
    private final List<@Nullable Leaf> leaves = new ArrayList<>();

    private final long workLimit;
    private long work;

    private Delta(long workLimit) {
        this.workLimit = workLimit;
    }

    public static byte[] between(Stamped base, MemberState next) {
        Writer out = base.stamp().hash().write(new Writer().number(base.timestamp()));
        next.changesSince(base.state(), new MemberState.Changes() {
            @Override
            public void put(Leaf segment) {
                segment.write(out.flag(true));
            }

            @Override
            public void remove(Leaf segment) {
                out.flag(false).sized(segment.key());
            }
        });
        return out.toBytes();
    }

    /** The stamp, without its signature, of the state that a delta starts from. */
    public static Stamp base(int owner, byte[] delta) {
        return readBase(owner, new Reader(delta));
    }

    /**
     * Applies a peer's delta, checking each name and value; throws {@link MalformedException}.
     *
     * @return the new state, or none if it would take more work than the limit
     */
    public static Applied apply(Stamped base, byte[] delta, Limits limits, long workLimit) {
        Reader in = new Reader(delta);
        Stamp expected = readBase(base.stamp().owner(), in);
        if (!expected.equals(base.stamp())) {
            throw new IllegalArgumentException("a delta from " + expected + " does not apply to " + base.stamp());
        }
        Delta changes = new Delta(workLimit);
        while (in.remaining() > 0 && changes.work <= workLimit) {
            changes.read(in, limits);
        }
        Tree root = changes.merge(base.state().root(), 0, changes.keys.size());
        return new Applied(changes.work > workLimit ? null : new MemberState(root), changes.work);
    }

    private void read(Reader in, Limits limits) {
        Leaf leaf = in.flag() ? Leaf.read(in, limits) : null;
        byte[] key = leaf == null ? Keys.read(in) : leaf.key();
        if (!keys.isEmpty() && Arrays.compareUnsigned(keys.get(keys.size() - 1), key) >= 0) {
            throw new MalformedException("a delta's names are out of order");
        }
        keys.add(key);
        leaves.add(leaf);
        work += leaf == null ? Work.LEAF + key.length : Work.of(leaf);
    }

    /** Applies the changes from index {@code from} up to {@code to} to a subtree. */
    private @Nullable Tree merge(@Nullable Tree tree, int from, int to) {
        if (from == to || work > workLimit) {
            return tree;
        }
        int bit = to - from == 1 ? Integer.MAX_VALUE : Tree.firstDifference(keys.get(from), keys.get(to - 1));
        if (tree != null) {
            bit = Math.min(bit, Math.min(tree.sharedBits(), Tree.firstDifference(tree.firstKey(), keys.get(from))));
        }
        if (bit == Integer.MAX_VALUE) {
            Leaf leaf = leaves.get(from);
            if (leaf == null ? tree == null : tree != null && tree.first().hasSameContent(leaf)) {
                throw new MalformedException("a delta has an entry that changes nothing");
            }
            return leaf;
        }
        work += Work.BRANCH;
        int middle = firstWithBit(bit, from, to);
        Tree left = merge(Tree.half(tree, bit, false), from, middle);
        Tree right = merge(Tree.half(tree, bit, true), middle, to);
        return left == null ? right : right == null ? left : new Branch(left, right, bit);
    }

    private int firstWithBit(int bit, int from, int to) {
        int low = from;
        int high = to;
        while (low < high) {
            int middle = (low + high) >>> 1;
            if (Tree.bit(keys.get(middle), bit)) {
                high = middle;
            } else {
                low = middle + 1;
            }
        }
        return low;
    }

    private static Stamp readBase(int owner, Reader in) {
        return new Stamp(owner, in.number(), Hash.read(in), new byte[0]);
    }
}
