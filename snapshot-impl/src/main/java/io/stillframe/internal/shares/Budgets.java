package io.stillframe.internal.shares;

import io.stillframe.internal.state.Work;

/**
 * The sizes and rates that bound what a peer's data costs, in units of {@link Work}. They all follow from two numbers,
 * which only a simulation changes, so that its small states count as large.
 *
 * @param window how far a member follows an owner's state on its own, before it needs to know that the others follow too
 * @param perSecond the base rate of each share
 */
public record Budgets(long window, long perSecond) {
    public static final Budgets DEFAULT = new Budgets(1L << 20, 4L << 20);

    /** The budgets of a cluster with up to f liars. Several get half a share each, which still carries a batch in time. */
    public Budgets tolerating(int f) {
        return f > 1 ? new Budgets(window, perSecond / 2) : this;
    }

    /** The least that a share shrinks to on a slow member. Two such shares carry the largest batch within the deadline. */
    public long leastPerSecond() {
        return Math.min(perSecond, window);
    }

    /** The largest change that a correct owner sends as a delta in a round. It stages larger ones. */
    public long smallChange() {
        return window / 2;
    }

    /**
     * The largest difference that is fetched for a round. It covers the distance between any two correct members that
     * are in step, with a margin.
     */
    public long roundFetch() {
        return 3 * window;
    }

    /** The most that one sync writes of one owner's state, at a member that is in step. It covers any one batch. */
    public long largeChange() {
        return 16 * window;
    }

    /** How much an owner's state may change before the member lets go of its older states. */
    public long history() {
        return 16 * window;
    }

    /** How much an owner's state may change while an older one is being fetched or staged, which keeps that one alive. */
    public long outdated() {
        return 4 * history();
    }

    /** The size of the deltas that are kept, for each peer, until the states that they start from arrive. */
    public long waitingDeltas() {
        return 8 * window;
    }

    /** The size at which a fetch's reply is cut. */
    public long chunk() {
        return window / 2;
    }

    /** The size of one step of a transfer or a copy while rounds are waiting, since they must wait for the whole step. */
    public long smallChunk() {
        return window / 4;
    }

    /** What each share grows by in an epoch, so that it keeps up with a fast machine. */
    public long perEpoch() {
        return perSecond / 256;
    }

    /** The fixed cost of a transfer, and of each request in it. */
    public long request() {
        return window / 128;
    }

    /** The longest that a transfer takes within its share, in nanoseconds. */
    public long transferTime(long work) {
        return (long) (work * 1e9 / (double) (2 * perSecond));
    }

    /** The same, on a network where each chunk may take δ. */
    public long transferTime(long work, long delta) {
        return Math.max(transferTime(work), (long) ((double) work / (double) smallChunk() * (double) delta));
    }
}
