package io.stillframe.internal.state;

import org.jspecify.annotations.Nullable;

/**
 * How much two states differ.
 *
 * @param work what it costs to turn the first into the second
 * @param removedBytes the size of the values that this removes or replaces
 */
public record Difference(long work, long removedBytes) {
    /** Measures a difference, and stops as soon as its work is over a limit. */
    public static Difference between(MemberState from, MemberState to, long workLimit) {
        var meter = new TreeComparison() {
            long work;
            long removedBytes;

            @Override
            boolean enterBranch() {
                work += Work.BRANCH;
                return work <= workLimit;
            }

            @Override
            void put(Leaf leaf, @Nullable Leaf replaced) {
                work += Work.of(leaf);
                removedBytes += replaced == null ? 0 : replaced.value().length;
            }

            @Override
            void remove(Leaf leaf) {
                work += Work.LEAF + leaf.key().length;
                removedBytes += leaf.value().length;
            }
        };
        meter.compare(from.root(), to.root());
        return new Difference(meter.work, meter.removedBytes);
    }

    /** At least the work of going either way. Removing a value is cheap, but going back then is not. */
    public long distance() {
        return work + removedBytes;
    }
}
