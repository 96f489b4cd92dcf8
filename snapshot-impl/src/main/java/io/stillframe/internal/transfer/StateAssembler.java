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
import io.stillframe.internal.state.Work;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Builds the state that a stamp names from chunks, and from what a base state shares with it. Each chunk is checked on
 * arrival against a hash that descends from the stamp, and nothing beyond the quota is taken in. Each chunk may be
 * given another base.
 */
final class StateAssembler {
    /** A subtree whose hash is known. It is whole, or has two parts, or is still wanted. */
    private static final class Part {
        final @Nullable Part parent;

        /** Its names agree with this key, its first, on all bits up to and including {@link #parentBit}. */
        byte[] key;

        final int parentBit;
        Hash hash = Hash.ZERO;

        @Nullable
        Tree whole;

        @Nullable
        Part left;

        @Nullable
        Part right;

        Part(@Nullable Part parent, byte[] key, int parentBit) {
            this.parent = parent;
            this.key = key;
            this.parentBit = parentBit;
        }

        /** The least that it counts towards the quota. */
        long leastBytes() {
            return (long) Leaf.OVERHEAD_BYTES + key.length;
        }
    }

    private record ReadStep(Part part, @Nullable Tree inBase, boolean childrenRead) {}

    /** The work that a part counts for while it is wanted, because of the memory that it takes. */
    private static final long WANTED_PART = 2 * Work.BRANCH;

    private final Stamp target;
    private final Limits limits;
    private final Part root = new Part(null, new byte[0], -1);

    /** In order of names, so that the unfinished part of the tree stays narrow. */
    private final Deque<Part> wanted = new ArrayDeque<>();

    /** The least that the state can count towards the quota, by what has come so far. */
    private long leastBytes;

    private long work;
    private long usefulWork;
    private long workLimit;

    StateAssembler(Stamp target, MemberState base, Limits limits) {
        this.target = target;
        this.limits = limits;
        root.hash = target.hash();
        if (base.hash().equals(root.hash)) {
            root.whole = base.root();
        } else if (!root.hash.equals(Hash.ZERO)) {
            wanted.add(root);
            leastBytes = root.leastBytes();
        }
    }

    Stamp target() {
        return target;
    }

    /** The work that it has taken so far. */
    long work() {
        return work;
    }

    /** The part of that work which brought something that the base lacks. */
    long usefulWork() {
        return usefulWork;
    }

    boolean complete() {
        return wanted.isEmpty();
    }

    Stamped result() {
        return Stamped.checked(target, new MemberState(root.whole), limits);
    }

    List<Fetch.Want> wants() {
        return wanted.stream()
                .limit(Bounds.WANTS_PER_FETCH)
                .map(part -> new Fetch.Want(part.key, part.hash))
                .toList();
    }

    /**
     * Takes the answer to the last wants. After a {@link MalformedException} the assembler is of no further use.
     *
     * @param chunkLimit the work at which a correct peer cuts a chunk
     */
    void accept(byte[] subtrees, MemberState base, long chunkLimit) {
        // A chunk passes its limit by one segment at most, and by one stub for each branch above that.
        long mostBytes = chunkLimit * 3 + limits.valueBytes() + 8L * Names.MAX_LENGTH * Work.LEAF;
        if (subtrees.length > mostBytes) {
            throw new MalformedException("a chunk is too large");
        }
        workLimit = work + mostBytes;
        Reader in = new Reader(subtrees);
        byte[] first = Keys.read(in);
        if (root.key.length == 0) {
            root.key = first;
            leastBytes += first.length;
        }
        List<Part> stubs = new ArrayList<>();
        do {
            Part part = wanted.remove();
            Hash expected = part.hash;
            leastBytes -= part.leastBytes();
            read(in, part, base.root(), stubs);
            if (!part.hash.equals(expected) || (part.whole == null && part.left == null)) {
                throw new MalformedException("a chunk is not the subtree that was asked for");
            }
            Part above = part.parent;
            while (above != null && fold(above)) {
                above = above.parent;
            }
        } while (in.remaining() > 0 && !wanted.isEmpty() && work <= workLimit);
        Collections.reverse(stubs);
        stubs.forEach(wanted::push);
    }

    /** Reads one subtree. It does not recurse, as a path can be too long for a thread's stack. */
    private void read(Reader in, Part top, @Nullable Tree base, List<Part> stubs) {
        Deque<ReadStep> steps = new ArrayDeque<>(List.of(new ReadStep(top, base, false)));
        while (!steps.isEmpty()) {
            ReadStep step = steps.pop();
            Part part = step.part();
            if (step.childrenRead()) {
                finishBranch(part, step.inBase());
                continue;
            }
            Tree inBase = work > workLimit ? null : step.inBase();
            while (inBase instanceof Branch branch && branch.sharedBits() <= part.parentBit) {
                inBase = branch.toward(part.key);
                work += Work.STEP;
            }
            switch (in.u8()) {
                case Subtrees.STUB -> readStub(in, part, inBase, stubs);
                case Subtrees.LEAF -> readLeaf(in, part, inBase);
                case Subtrees.BRANCH -> readBranch(in, part, inBase, steps);
                default -> throw new MalformedException("an unknown kind of subtree");
            }
            if (leastBytes > limits.stateBytes()) {
                throw new MalformedException("a state is over the quota");
            }
        }
    }

    /** The base's own copy of a part, if it has one. */
    private @Nullable Tree find(Part part, @Nullable Tree inBase) {
        Tree at = inBase;
        while (at != null && !at.hash().equals(part.hash)) {
            at = at instanceof Branch branch ? branch.toward(part.key) : null;
            work += Work.STEP;
        }
        return at;
    }

    private void count(long amount, boolean isNew) {
        work += amount;
        usefulWork += isNew ? amount : 0;
    }

    private void readStub(Reader in, Part part, @Nullable Tree inBase, List<Part> stubs) {
        part.hash = Hash.read(in);
        part.whole = find(part, inBase);
        leastBytes += part.whole == null ? part.leastBytes() : part.whole.bytes();
        if (part.whole == null) {
            stubs.add(part);
            count(WANTED_PART, true);
        }
    }

    private void readLeaf(Reader in, Part part, @Nullable Tree inBase) {
        Leaf leaf = Leaf.read(in, limits);
        part.hash = leaf.hash();
        Tree held = find(part, inBase);
        part.whole = held == null ? leaf : held;
        leastBytes += leaf.bytes();
        count(Work.of(leaf), held == null);
    }

    private void readBranch(Reader in, Part part, @Nullable Tree inBase, Deque<ReadStep> steps) {
        byte[] firstOnRight = Keys.read(in);
        int bit = Tree.firstDifference(part.key, firstOnRight);
        // Bits rise on the way down, which bounds the depth.
        if (bit <= part.parentBit || bit == Integer.MAX_VALUE) {
            throw new MalformedException("a state's names are out of order");
        }
        Part left = new Part(part, part.key, bit);
        Part right = new Part(part, firstOnRight, bit);
        part.left = left;
        part.right = right;
        steps.push(new ReadStep(part, inBase, true));
        steps.push(new ReadStep(right, inBase, false));
        steps.push(new ReadStep(left, inBase, false));
    }

    private void finishBranch(Part part, @Nullable Tree inBase) {
        Part right = Objects.requireNonNull(part.right);
        part.hash = Hash.ofBranch(Objects.requireNonNull(part.left).hash, right.hash, right.key);
        boolean held = inBase != null && inBase.hash().equals(part.hash);
        count(Work.BRANCH + right.key.length, !held);
        if (fold(part) && held) {
            // Two copies of the same subtree would take memory that no account has paid for.
            part.whole = inBase;
        }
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
