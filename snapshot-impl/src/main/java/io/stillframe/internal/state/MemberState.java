package io.stillframe.internal.state;

import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import java.util.Iterator;
import org.jspecify.annotations.Nullable;

/**
 * All the segments that one member owns: an immutable map, ordered by name. A change copies one path of the tree, so
 * old states are cheap to keep and two states are cheap to compare.
 */
public record MemberState(@Nullable Tree root) {
    public static final MemberState EMPTY = new MemberState(null);

    /** Receives the difference between two states. */
    public interface Changes {
        void put(Leaf segment);

        void remove(Leaf segment);
    }

    public Hash hash() {
        return root == null ? Hash.ZERO : root.hash();
    }

    /** What the state counts towards its owner's quota. */
    public long bytes() {
        return root == null ? 0 : root.bytes();
    }

    /** The highest version of any segment. */
    public long newest() {
        return root == null ? 0 : root.newest();
    }

    public @Nullable Leaf get(String name) {
        if (root == null) {
            return null;
        }
        byte[] key = Keys.of(name);
        Leaf nearest = nearest(root, key);
        return Arrays.equals(nearest.key(), key) ? nearest : null;
    }

    public MemberState with(Leaf segment) {
        if (root == null) {
            return new MemberState(segment);
        }
        int split = Tree.firstDifference(nearest(root, segment.key()).key(), segment.key());
        return new MemberState(insert(root, segment, split));
    }

    public MemberState without(String name) {
        return root == null ? this : new MemberState(remove(root, Keys.of(name)));
    }

    /** The segments whose names are at least {@code name}, in order. */
    public Iterator<Leaf> from(String name) {
        Deque<Tree> ahead = new ArrayDeque<>();
        if (root != null) {
            byte[] key = Keys.of(name);
            int split = Tree.firstDifference(nearest(root, key).key(), key);
            Tree at = root;
            while (at instanceof Branch branch && branch.sharedBits() < split) {
                at = branch.toward(key);
                if (!Tree.bit(key, branch.sharedBits())) {
                    ahead.push(branch.right());
                }
            }
            if (split == Integer.MAX_VALUE || !Tree.bit(key, split)) {
                ahead.push(at);
            }
        }
        return new Iterator<>() {
            @Override
            public boolean hasNext() {
                return !ahead.isEmpty();
            }

            @Override
            public Leaf next() {
                while (ahead.element() instanceof Branch) {
                    descend(ahead);
                }
                return (Leaf) ahead.pop();
            }
        };
    }

    /** The segments whose names start with a prefix. It is a subtree, so it costs one path. */
    public MemberState under(String prefix) {
        byte[] key = Keys.of(prefix);
        Tree at = root;
        while (at instanceof Branch branch && branch.sharedBits() < 8 * key.length) {
            at = branch.toward(key);
        }
        return at != null && Tree.firstDifference(at.firstKey(), key) >= 8 * key.length ? new MemberState(at) : EMPTY;
    }

    /** About how much memory this state takes beyond what it shares with a later one. It stops counting above {@code most}. */
    public long bytesNotIn(MemberState later, long most) {
        long[] bytes = {0};
        new TreeComparison() {
            @Override
            boolean enterBranch() {
                bytes[0] += Leaf.OVERHEAD_BYTES / 4;
                return bytes[0] <= most;
            }

            @Override
            void put(Leaf leaf, @Nullable Leaf replaced) {
                bytes[0] += replaced == null ? 0 : replaced.bytes();
            }

            @Override
            void remove(Leaf leaf) {
                bytes[0] += leaf.bytes();
            }
        }.compare(root, later.root);
        return Math.min(bytes[0], 2 * bytes());
    }

    /** Reports, in order of names, what turns {@code base} into this state. Shared subtrees cost nothing. */
    public void changesSince(MemberState base, Changes changes) {
        new TreeComparison() {
            @Override
            void put(Leaf leaf, @Nullable Leaf replaced) {
                changes.put(leaf);
            }

            @Override
            void remove(Leaf leaf) {
                changes.remove(leaf);
            }
        }.compare(base.root, root);
    }

    private static void descend(Deque<Tree> ahead) {
        Branch branch = (Branch) ahead.pop();
        ahead.push(branch.right());
        ahead.push(branch.left());
    }

    private static Leaf nearest(Tree root, byte[] key) {
        Tree at = root;
        while (at instanceof Branch branch) {
            at = branch.toward(key);
        }
        return (Leaf) at;
    }

    private static Tree insert(Tree at, Leaf segment, int split) {
        byte[] key = segment.key();
        if (at instanceof Branch branch && branch.sharedBits() < split) {
            return branch.replace(key, insert(branch.toward(key), segment, split));
        }
        if (split == Integer.MAX_VALUE) {
            return segment;
        }
        return Tree.bit(key, split) ? new Branch(at, segment, split) : new Branch(segment, at, split);
    }

    private static @Nullable Tree remove(Tree at, byte[] key) {
        if (!(at instanceof Branch branch)) {
            return Arrays.equals(at.firstKey(), key) ? null : at;
        }
        Tree child = remove(branch.toward(key), key);
        if (child == null) {
            return Tree.bit(key, branch.sharedBits()) ? branch.left() : branch.right();
        }
        return branch.replace(key, child);
    }
}
