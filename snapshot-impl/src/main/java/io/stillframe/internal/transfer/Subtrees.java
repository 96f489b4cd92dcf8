package io.stillframe.internal.transfer;

import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.state.Branch;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Tree;
import io.stillframe.internal.state.Work;
import io.stillframe.internal.wire.Writer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Cuts a state into chunks. A chunk is the state's first name and then a run of subtrees, each written from the top: a
 * branch is the first name on its right and then both children; a leaf is its segment; and a stub is the hash of a part
 * that is left out.
 *
 * <p>If this member holds the peer's base, it leaves out exactly what the two states share, so a small difference takes
 * one round trip. Otherwise it sends what is newer than the base, and cuts the rest by size. Each round trip then narrows
 * a difference down to a sixteenth, whatever the shape of the tree and whatever its versions say.
 */
final class Subtrees {
    static final int STUB = 0;
    static final int LEAF = 1;
    static final int BRANCH = 2;

    private static final int PIECES = 16;

    /** A chunk, and the work that cutting it took. */
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    record Cut(byte[] bytes, long work) {}

    private record Next(Tree tree, @Nullable Tree aboveInBase) {}

    private final Writer out = new Writer();
    private final boolean baseKnown;
    private final long baseTimestamp;
    private final long limit;
    private long work;

    /** Where the base is not known: the size up to which an old part of the present subtree is left out. */
    private long pieceBytes;

    private Subtrees(boolean baseKnown, long baseTimestamp, long limit) {
        this.baseKnown = baseKnown;
        this.baseTimestamp = baseTimestamp;
        this.limit = limit;
    }

    /** As many of the wanted subtrees as fit a limit of work, in order; no bytes if the first is not in the state. */
    static Cut cut(MemberState state, @Nullable MemberState base, Fetch fetch, long limit) {
        Subtrees chunk = new Subtrees(base != null, fetch.base().timestamp(), limit);
        for (Fetch.Want want : fetch.wants()) {
            Tree tree = chunk.find(state.root(), want);
            if (tree == null) {
                break;
            }
            if (chunk.out.size() == 0) {
                chunk.out.sized(Objects.requireNonNull(state.root()).firstKey());
            }
            // A subtree that is small and is asked for is sent whole, which saves the last round trip.
            chunk.pieceBytes = tree.bytes() <= limit / 128 ? 0 : tree.bytes() / PIECES;
            chunk.expand(tree, base == null ? null : base.root());
            if (chunk.work >= limit) {
                break;
            }
        }
        return new Cut(chunk.out.toBytes(), chunk.work);
    }

    private @Nullable Tree find(@Nullable Tree root, Fetch.Want want) {
        Tree at = root;
        while (at != null && !at.hash().equals(want.hash())) {
            at = at instanceof Branch branch ? branch.toward(want.key()) : null;
            work += Work.STEP;
        }
        return at;
    }

    /** The only subtree of the base that can equal this one, searched from one of its ancestors. */
    private @Nullable Tree counterpart(@Nullable Tree inBase, Tree tree) {
        Tree at = inBase;
        while (at instanceof Branch branch && branch.sharedBits() < tree.sharedBits()) {
            at = branch.toward(tree.firstKey());
            work += Work.STEP;
        }
        return at;
    }

    /** Writes a subtree from the top. It does not recurse, as a path can be too long for a thread's stack. */
    private void expand(Tree wanted, @Nullable Tree base) {
        Deque<Next> ahead = new ArrayDeque<>();
        writeNode(wanted, counterpart(base, wanted), ahead);
        while (!ahead.isEmpty()) {
            Next next = ahead.pop();
            Tree tree = next.tree();
            Tree inBase = work >= limit ? null : counterpart(next.aboveInBase(), tree);
            if (work >= limit
                    || (baseKnown ? inBase != null && inBase.hash().equals(tree.hash()) : probablyHeld(tree))) {
                tree.hash().write(out.u8(STUB));
            } else {
                writeNode(tree, inBase, ahead);
            }
        }
    }

    private void writeNode(Tree tree, @Nullable Tree inBase, Deque<Next> ahead) {
        if (tree instanceof Branch branch) {
            byte[] firstOnRight = branch.right().firstKey();
            out.u8(BRANCH).sized(firstOnRight);
            work += Work.BRANCH + firstOnRight.length;
            ahead.push(new Next(branch.right(), inBase));
            ahead.push(new Next(branch.left(), inBase));
        } else {
            tree.first().write(out.u8(LEAF));
            work += Work.of(tree.first());
        }
    }

    /** A version above the base's timestamp cannot be in the base. A lower one proves nothing. */
    private boolean probablyHeld(Tree tree) {
        return pieceBytes > 0 && tree.newest() <= baseTimestamp && (tree.bytes() <= pieceBytes || tree instanceof Leaf);
    }
}
