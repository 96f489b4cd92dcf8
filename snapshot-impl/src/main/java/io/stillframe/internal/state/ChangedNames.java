package io.stillframe.internal.state;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.NoSuchElementException;
import org.jspecify.annotations.Nullable;

/** The names whose segments differ between two states, in order. Unlike {@link TreeComparison}, it can be paused. */
final class ChangedNames implements Iterator<String> {
    private record SubtreePair(@Nullable Tree old, @Nullable Tree now) {}

    private final Deque<SubtreePair> ahead = new ArrayDeque<>();
    private @Nullable Leaf found;

    ChangedNames(MemberState before, MemberState after) {
        ahead.push(new SubtreePair(before.root(), after.root()));
    }

    @Override
    public boolean hasNext() {
        while (found == null && !ahead.isEmpty()) {
            SubtreePair pair = ahead.pop();
            visit(pair.old(), pair.now());
        }
        return found != null;
    }

    @Override
    public String next() {
        Leaf next = hasNext() ? found : null;
        if (next == null) {
            throw new NoSuchElementException();
        }
        found = null;
        return next.name();
    }

    private void visit(@Nullable Tree old, @Nullable Tree now) {
        Tree either = now == null ? old : now;
        if (either == null) {
            return;
        }
        int bit = either.sharedBits();
        if (old != null && now != null) {
            if (old.hasSameHash(now)) {
                return;
            }
            bit = Math.min(Math.min(bit, old.sharedBits()), Tree.firstDifference(old.firstKey(), now.firstKey()));
        }
        if (bit == Integer.MAX_VALUE) {
            found = either.first();
        } else {
            ahead.push(new SubtreePair(Tree.half(old, bit, true), Tree.half(now, bit, true)));
            ahead.push(new SubtreePair(Tree.half(old, bit, false), Tree.half(now, bit, false)));
        }
    }
}
