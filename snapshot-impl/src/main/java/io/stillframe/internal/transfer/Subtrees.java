package io.stillframe.internal.transfer;

import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.state.Branch;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Tree;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.wire.Writer;

/**
 * Cuts a state into chunks. A chunk is a run of subtrees, each written top down: a branch is the first name on its right
 * and then both children; a leaf is its segment; and a stub is the hash of a part that is left out.
 */
final class Subtrees {
    static final int STUB = 0;
    static final int LEAF = 1;
    static final int BRANCH = 2;

    /** A subtree that looks old but is asked for has lost a segment or been forked, so its top is always spelled out. */
    private static final int LEVELS_ALWAYS_SENT = 4;

    private final Writer out = new Writer();
    private final long since;
    private final int budget;

    private Subtrees(long since, int budget) {
        this.since = since;
        this.budget = budget;
    }

    /** The size at which a chunk is cut: small enough that a full state takes many. */
    static int chunkBytes(Limits limits) {
        return (int) Math.max(256, Math.min(Bounds.CHUNK_BYTES, limits.stateBytes() / 512));
    }

    /** As many of the wanted subtrees as fit, in order. */
    static byte[] cut(MemberState state, Fetch fetch, int budget) {
        Subtrees chunk = new Subtrees(fetch.since(), budget);
        for (Fetch.Want want : fetch.wants()) {
            Tree tree = state.find(want.key(), want.hash());
            if (tree == null || chunk.out.size() >= budget) {
                break;
            }
            chunk.write(tree, 0);
        }
        return chunk.out.toBytes();
    }

    private void write(Tree tree, int level) {
        boolean probablyHeld = tree.newest() <= since && (level >= LEVELS_ALWAYS_SENT || tree instanceof Leaf);
        if (level > 0 && (probablyHeld || out.size() >= budget)) {
            tree.hash().write(out.u8(STUB));
        } else if (tree instanceof Branch branch) {
            out.u8(BRANCH).sized(branch.right().first().key());
            write(branch.left(), level + 1);
            write(branch.right(), level + 1);
        } else {
            tree.first().write(out.u8(LEAF));
        }
    }
}
