package io.stillframe.internal.transfer;

import io.stillframe.internal.packets.Fetch;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.state.Branch;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Keys;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.Tree;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Builds the state that a stamp names from chunks and from what an older state shares with it. Each chunk is checked on
 * arrival against a hash that descends from the stamp, and nothing beyond the quota is taken in.
 */
final class StateAssembler {
    private static final int MAX_DEPTH = 8 * Names.MAX_LENGTH;

    /** A subtree whose hash is known. It is whole, or has two parts, or is still wanted. */
    private static final class Part {
        final @Nullable Part parent;
        final int depth;
        final byte[] key;
        Hash hash = Hash.ZERO;

        @Nullable
        Tree whole;

        @Nullable
        Part left;

        @Nullable
        Part right;

        Part(@Nullable Part parent, byte[] key) {
            this.parent = parent;
            this.depth = parent == null ? 0 : parent.depth + 1;
            this.key = key;
        }
    }

    private final Stamp target;
    private final Stamped base;
    private final Limits limits;
    private final Part root = new Part(null, new byte[0]);
    /** In order of names, so that the unfinished part of the tree stays narrow. */
    private final Deque<Part> wanted = new ArrayDeque<>();

    private long leafBytes;
    private long branches;

    StateAssembler(Stamp target, Stamped base, Limits limits) {
        this.target = target;
        this.base = base;
        this.limits = limits;
        root.hash = target.hash();
        root.whole = base.state().find(root.key, root.hash);
        if (root.whole == null && !root.hash.equals(Hash.ZERO)) {
            wanted.add(root);
        }
    }

    Stamp target() {
        return target;
    }

    Stamped base() {
        return base;
    }

    /** About how much memory it has taken in. */
    long freshBytes() {
        return leafBytes + branches * Leaf.OVERHEAD_BYTES / 2;
    }

    boolean complete() {
        return wanted.isEmpty();
    }

    Stamped result() {
        return Stamped.checked(target, new MemberState(root.whole), limits);
    }

    Fetch nextFetch(long id) {
        List<Fetch.Want> wants = wanted.stream()
                .limit(Bounds.WANTS_PER_FETCH)
                .map(part -> new Fetch.Want(part.key, part.hash))
                .toList();
        return new Fetch(id, target, base.timestamp(), wants);
    }

    /** Takes the answer to the last fetch. After a {@link MalformedException} the assembler is of no further use. */
    void accept(byte[] subtrees) {
        Reader in = new Reader(subtrees);
        List<Part> stubs = new ArrayList<>();
        while (in.remaining() > 0 && !wanted.isEmpty()) {
            Part part = wanted.remove();
            Hash expected = part.hash;
            read(in, part, stubs);
            if (!part.hash.equals(expected) || (part.whole == null && part.left == null)) {
                throw new MalformedException("a chunk is not the subtree that was asked for");
            }
            Part above = part.parent;
            while (above != null && fold(above)) {
                above = above.parent;
            }
        }
        in.finish();
        Collections.reverse(stubs);
        stubs.forEach(wanted::push);
    }

    private void read(Reader in, Part part, List<Part> stubs) {
        switch (in.u8()) {
            case Subtrees.STUB -> {
                part.hash = Hash.read(in);
                part.whole = base.state().find(part.key, part.hash);
                if (part.whole == null) {
                    stubs.add(part);
                }
            }
            case Subtrees.LEAF -> {
                Leaf segment = Leaf.read(in, limits);
                leafBytes += segment.bytes();
                part.whole = segment;
                part.hash = segment.hash();
            }
            case Subtrees.BRANCH -> readBranch(in, part, stubs);
            default -> throw new MalformedException("an unknown kind of subtree");
        }
        if (Math.max(leafBytes, branches * Leaf.OVERHEAD_BYTES) > limits.stateBytes()) {
            throw new MalformedException("a state is over the quota");
        }
    }

    private void readBranch(Reader in, Part part, List<Part> stubs) {
        if (part.depth >= MAX_DEPTH) {
            throw new MalformedException("a state is deeper than a name is long");
        }
        branches++;
        Part left = new Part(part, part.key);
        Part right = new Part(part, Keys.read(in));
        read(in, left, stubs);
        read(in, right, stubs);
        part.left = left;
        part.right = right;
        part.hash = Hash.ofBranch(left.hash, right.hash, right.key);
        fold(part);
    }

    /** Makes a part whole if both its halves are. */
    private static boolean fold(Part part) {
        if (part.left == null || part.left.whole == null || part.right == null || part.right.whole == null) {
            return false;
        }
        part.whole = Branch.of(part.left.whole, part.right.whole);
        part.left = null;
        part.right = null;
        if (!part.whole.hash().equals(part.hash)) {
            throw new MalformedException("a branch misnames its right half");
        }
        return true;
    }
}
