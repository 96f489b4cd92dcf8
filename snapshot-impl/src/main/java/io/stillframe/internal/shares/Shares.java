package io.stillframe.internal.shares;

import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.state.Work;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Keeps the accounts of the work that each peer causes.
 *
 * <p>An account earns with time, with each epoch, and with the small writes of the other owners, so shares grow with what
 * the machine does for everyone else, and shrink with its {@link Slowness}. A member's accounts are enforced only while some other member has clients
 * waiting: in full if that one is <i>busy</i> with scans or small writes, and less if it only writes in bulk.
 */
public final class Shares {
    /** What an account pays for. Each pair of a link and an owner has its own, so no peer can empty another's. */
    public enum Account {
        /** Admitting an owner's states without asking the others. */
        DIRECT(1, 1, null),
        /**
         * Building states for the rounds. It earns twice what {@link #DIRECT} does, so a correct peer can always pass on
         * what it has admitted.
         */
        ROUNDS(2, 2, HoldReason.DATA),
        /** Transfers beside the rounds. The account of an owner's own link also pays for all of that owner's changes. */
        BULK(2, 1, HoldReason.DATA),
        /** All of one owner's transfers and copies together, even those that cannot wait for {@link #BULK}. */
        BULK_TOTAL(3, 0, HoldReason.DATA),
        SERVING_ROUNDS(2, 1, HoldReason.FETCHES),
        SERVING_BULK(3, 0, HoldReason.FETCHES);

        /** How many shares it earns from time and epochs. */
        private final int weight;

        /** How many times what a typical other owner writes it earns besides. */
        private final int peerWeight;

        private final @Nullable HoldReason reason;

        Account(int weight, int peerWeight, @Nullable HoldReason reason) {
            this.weight = weight;
            this.peerWeight = peerWeight;
            this.reason = reason;
        }
    }

    /** Large writes do not mind short waits, so beside those alone work is cheaper. */
    private static final double PRICE_BESIDE_BULK = 1.0 / 3;

    private final int n;
    private final int f;
    private final Budgets budgets;
    private final long busyFor;
    private final Map<Account, @Nullable TokenBucket[]> buckets = new EnumMap<>(Account.class);
    private final List<TokenBucket> frames;
    private final Map<HoldReason, long[]> heldBackAt = new EnumMap<>(HoldReason.class);
    private final long[] workCaused;
    private final long[] smallWrites;
    private final Slowness slowness;

    private long stateWork;
    private long untimedWork;
    private long allSmallWrites;
    private long epochs;
    private long rounds;
    private boolean stalled;

    private final LastSeen busy = new LastSeen();
    private final LastSeen writingInBulk = new LastSeen();

    public Shares(int n, int f, Budgets budgets, long delta) {
        this.n = n;
        this.f = f;
        this.budgets = budgets;
        this.slowness = new Slowness(budgets);
        this.busyFor = Bounds.BUSY_PERIOD * delta;
        this.frames =
                Stream.generate(() -> new TokenBucket(frameBurst())).limit(n).toList();

        this.workCaused = new long[n];
        this.smallWrites = new long[n];
        for (Account account : Account.values()) {
            buckets.put(account, new TokenBucket[n * n]);
        }
        for (HoldReason reason : HoldReason.values()) {
            heldBackAt.put(
                    reason, LongStream.generate(() -> Bounds.LONG_AGO).limit(n).toArray());
        }
    }

    /** Says whether more work may start on an account, and notes who is held back if not. */
    public boolean request(Account account, int link, int owner, long now) {
        if (price(account, link, owner, now) == 0
                || bucket(account, link, owner).balance(earned(account, link, owner, now)) > 0) {
            return true;
        }
        if (account.reason != null) {
            noteHeldBack(link, account.reason, now);
        }
        return false;
    }

    /** Charges work that was done to an account. */
    public void charge(Account account, int link, int owner, long work, long now) {
        workCaused[link] += work;
        stateWork += work;
        // Serving only copies bytes, so a liar could hide this member's slowness by fetching.
        untimedWork += account == Account.SERVING_BULK || account == Account.SERVING_ROUNDS ? 0 : work;
        adjust(account, link, owner, work, now);
        if (account == Account.ROUNDS && link == owner) {
            // An owner has one share for its data, however it sends that.
            adjust(Account.BULK, owner, owner, work, now);
        }
    }

    /** Charges work that is counted elsewhere too, or gives it back if it is negative. */
    public void adjust(Account account, int link, int owner, long work, long now) {
        double price = price(account, link, owner, now);
        if (price > 0) {
            bucket(account, link, owner).spend((long) (price * work), earned(account, link, owner, now));
        }
    }

    /** Charges a link for its frames: reading them, and checking their signatures. Negative work is given back. */
    public void chargeFrames(int link, long work, long now) {
        workCaused[link] += work;
        double price = price(link, now);
        if (price > 0) {
            frames.get(link).spend((long) (price * work), earnedByFrames(link, now));
        }
    }

    /** For how many nanoseconds a link should not be read, so as to be back within its share; 0 if it is. */
    public long frameDebt(int link, long now) {
        double balance = price(link, now) > 0 ? frames.get(link).balance(earnedByFrames(link, now)) : 0;
        return (long) (Math.max(0, -balance) * 1e9 / Bounds.FRAME_WORK_PER_SECOND);
    }

    public void markBusy(int member, long now) {
        busy.mark(member, now);
    }

    /** Notes that a member has a large write under way. */
    public void markWritingInBulk(int member, long now) {
        writingInBulk.mark(member, now);
    }

    /**
     * Gives back most of the work on a state that the others will admit without this member, if its shares have shrunk. A
     * slow member would otherwise fall behind fast ones.
     */
    public void refundOutpaced(int link, int owner, long work, long now) {
        // Once to undo the shrinking, and once more to make up the time that it has cost.
        long refund = (long) ((double) work * (1 - partLeft() * partLeft()));
        adjust(Account.BULK_TOTAL, owner, owner, -refund, now);
        adjust(Account.BULK, owner, owner, -refund, now);
        if (link != owner) {
            adjust(Account.BULK, link, owner, -refund, now);
        }
    }

    public boolean stalled() {
        return stalled;
    }

    /** Says whether the rounds have stopped. Large transfers may be the cause, so they go at full speed. */
    public void setStalled(boolean stalled) {
        this.stalled = stalled;
    }

    /** Takes the time of the step that has just ended, in which all work since the last call was done. */
    public void timeStep(long nanos, long now) {
        slowness.measure(untimedWork, nanos);
        untimedWork = 0;
        slowness.apply(now - busy.latest() < busyFor, now);
    }

    /** What {@link Slowness} leaves of a share now, from 0 to 1. */
    public double partLeft() {
        return slowness.partLeft();
    }

    public void countRound() {
        rounds++;
    }

    public void countEpoch() {
        epochs++;
    }

    public void countSmallWrite(int owner, long work) {
        smallWrites[owner] += work;
        allSmallWrites += work;
    }

    public void noteHeldBack(int member, HoldReason reason, long now) {
        Objects.requireNonNull(heldBackAt.get(reason))[member] = now;
    }

    /** The reasons for which a member was held back just now. */
    public List<HoldReason> heldBack(int member, long now) {
        return heldBackAt.entrySet().stream()
                .filter(entry -> now - entry.getValue()[member] < Bounds.SILENCE)
                .map(Map.Entry::getKey)
                .toList();
    }

    /** All the work that a member's link has caused, whether or not its share was enforced. */
    public long workCaused(int member) {
        return workCaused[member];
    }

    /** All the work on states that has been charged to anyone. */
    public long stateWork() {
        return stateWork;
    }

    /** Whether rounds that other members' clients wait for would have to wait for this member's work. */
    public boolean othersBusy(int member, long now) {
        return now - busy.apartFrom(member) < busyFor;
    }

    /** The part of a member's work that is charged to its accounts. */
    private double price(int member, long now) {
        return othersBusy(member, now) ? 1 : now - writingInBulk.apartFrom(member) < busyFor ? PRICE_BESIDE_BULK : 0;
    }

    private double price(Account account, int link, int owner, long now) {
        boolean bulk = account == Account.BULK || account == Account.BULK_TOTAL || account == Account.SERVING_BULK;
        return stalled && bulk ? 0 : Math.max(price(link, now), price(owner, now));
    }

    /** Whatever a faster member has admitted must still reach the others at once. */
    private static boolean shrinks(Account account, int link, int owner) {
        return account != Account.SERVING_ROUNDS && (account != Account.ROUNDS || link == owner);
    }

    private TokenBucket bucket(Account account, int link, int owner) {
        @Nullable TokenBucket[] all = Objects.requireNonNull(buckets.get(account));
        TokenBucket bucket = all[link * n + owner];
        if (bucket == null) {
            bucket = new TokenBucket(account == Account.DIRECT ? budgets.window() : budgets.roundFetch());
            all[link * n + owner] = bucket;
        }
        return bucket;
    }

    private double earned(Account account, int link, int owner, long now) {
        double byTime =
                now / 1e9 * (double) budgets.perSecond() - (shrinks(account, link, owner) ? slowness.lost(now) : 0);
        return account.weight * (byTime + earnedByEpochs()) + account.peerWeight * writtenByAnother(owner);
    }

    private double earnedByEpochs() {
        return (double) epochs * (double) budgets.perEpoch();
    }

    /** The others' small writes, over the number of other correct members. So f liars earn each other less than they spend. */
    private double writtenByAnother(int owner) {
        return (double) (allSmallWrites - smallWrites[owner]) / Math.max(1, n - f - 1);
    }

    /** A correct peer sends a few frames in each round, and in each epoch its own new stamp and those of the liars. */
    private double earnedByFrames(int link, long now) {
        return now / 1e9 * Bounds.FRAME_WORK_PER_SECOND
                + rounds * (3.0 * Work.FRAME + 256.0 * n)
                + epochs * (f + 1.0) * Work.SIGNATURE
                + earnedByEpochs()
                + writtenByAnother(link);
    }

    private long frameBurst() {
        return Bounds.FRAME_WORK_PER_SECOND / 8 + (long) Bounds.NEW_STAMPS_PER_MEMBER * n * Work.SIGNATURE;
    }
}
