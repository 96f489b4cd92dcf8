package io.stillframe.internal.staging;

import io.stillframe.internal.packets.Announcement;
import io.stillframe.internal.packets.Chunk;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.DelayBound;
import io.stillframe.internal.safety.SyncTracker;
import io.stillframe.internal.shares.Budgets;
import io.stillframe.internal.shares.Shares;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.stillframe.internal.transfer.Lane;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.wire.MalformedException;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * Holds all states of all owners, and brings them into the rounds.
 *
 * <p>Deltas, chunks and announcements go in at any time. Then the caller runs {@link #build}, says what its unopened
 * messages {@link #need}, and runs {@link #decide}, until that has nothing new; and ends with {@link #send}.
 */
public final class Staging {
    /** What to expect of a state that a message needs. */
    public enum Outlook {
        /** It is on its way, and small. */
        SOON,
        /** It is large or over a share, so a round should not wait for it. */
        LATER,
        /** It will not be admitted. */
        NEVER
    }

    private final int me;
    private final SyncTracker disk;
    private final Budgets budgets;
    private final Shares shares;
    private final DelayBound delayBound;
    private final Peers peers;
    private final List<OwnerStates> owners = new ArrayList<>();
    private final List<AdmissionRules> rules = new ArrayList<>();
    private final List<DeltaQueue> deltas = new ArrayList<>();
    private final List<Announcer> announcers = new ArrayList<>();
    private final Fetcher fetcher;
    private final TransferPlanner planner;

    /** The owners for whom anything is under way. */
    private final BitSet active = new BitSet();

    private View highest;
    private View certified;

    /** Starts from the saved view, which counts as admitted. */
    public Staging(
            Cluster cluster,
            int me,
            SyncTracker disk,
            Budgets budgets,
            Shares shares,
            DelayBound delayBound,
            Peers peers,
            StateCopier copier,
            long firstId) {
        this.me = me;
        this.budgets = budgets;
        this.shares = shares;
        this.delayBound = delayBound;
        this.peers = peers;
        this.disk = disk;
        this.highest = disk.saved();
        this.certified = View.initial(cluster.n());
        for (int owner = 0; owner < cluster.n(); owner++) {
            OwnerStates states = new OwnerStates(
                    owner,
                    new AdmittedStates(highest.get(owner), budgets),
                    new Candidates(cluster.n(), copier::drop),
                    new PeerReports());
            owners.add(states);
            rules.add(new AdmissionRules(cluster, me, budgets, shares, delayBound, peers, copier, states));
            deltas.add(new DeltaQueue(states, cluster.limits(), budgets, shares));
            announcers.add(new Announcer(cluster.n(), me, states, peers));
        }
        this.fetcher =
                new Fetcher(cluster.f(), cluster.limits(), budgets, shares, delayBound, peers, owners, rules, firstId);
        this.planner = new TransferPlanner(cluster.f(), shares, peers, fetcher);
    }

    /** The state of a stamp, if it may be used in the rounds. */
    public @Nullable Stamped admitted(Stamp stamp) {
        return owners.get(stamp.owner()).admitted().get(stamp);
    }

    /** The state of a stamp, if it is held at all. */
    public @Nullable Stamped held(Stamp stamp) {
        return owners.get(stamp.owner()).held(stamp);
    }

    /** Each owner's highest admitted state. */
    public View highest() {
        return highest;
    }

    /**
     * Takes this member's own new state, which is on its disk. It is admitted like any other.
     *
     * @return its distance from the last
     */
    public long submit(Stamped own, long now) {
        Candidate candidate = new Candidate(own, me, false, 0, 0, now);
        rules.get(me).consider(candidate, now);
        // The peers must fetch a large one, and should not pay for that.
        for (int peer = 0; peer < owners.size() && candidate.weight() > budgets.smallChange(); peer++) {
            shares.adjust(Shares.Account.SERVING_BULK, peer, peer, -candidate.difference.work(), now);
        }
        active.set(me);
        review(me, now);
        return candidate.weight();
    }

    /** Takes the delta that an owner sent beside its verified stamp; throws {@link MalformedException}. */
    public void receiveDelta(Stamp stamp, byte[] delta) {
        if (delta.length > budgets.window()) {
            throw new MalformedException("a delta is too large for a round");
        }
        deltas.get(stamp.owner()).add(stamp, delta);
        active.set(stamp.owner());
    }

    /**
     * Takes a peer's chunk; throws {@link MalformedException} if it lied.
     *
     * @return whether it was asked for
     */
    public boolean receiveChunk(int peer, Chunk chunk, long now) {
        return fetcher.accept(peer, chunk, now);
    }

    public void receiveAnnouncement(int peer, Announcement announcement, long now) {
        if (announcement.owner() == peer && announcement.stages().containsValue(Announcement.Stage.HELD)) {
            shares.markWritingInBulk(peer, now);
        }
        owners.get(announcement.owner()).reports().announce(peer, announcement.stages(), now);
        active.set(announcement.owner());
    }

    /** Builds the states that have arrived, and admits those that need no more than that. */
    public void build(View newestCertified, long now) {
        if (!newestCertified.equals(certified)) {
            certified = newestCertified;
            owners.forEach(states -> states.admitted().markCommon(certified.get(states.owner())));
        }
        if (!fetcher.isIdle()) {
            fetcher.finish(active::set, now);
        }
        for (int owner = active.nextSetBit(0); owner >= 0; owner = active.nextSetBit(owner + 1)) {
            do {
                review(owner, now);
            } while (applyDeltas(owner, now));
            owners.get(owner).reports().clearNames();
        }
    }

    private boolean applyDeltas(int owner, long now) {
        try {
            Candidate candidate =
                    deltas.get(owner).isEmpty() ? null : deltas.get(owner).apply(now);
            if (candidate != null) {
                rules.get(owner).consider(candidate, now);
            }
            return candidate != null;
        } catch (MalformedException lie) {
            peers.markFaulty(owner, String.valueOf(lie.getMessage()), now);
            return false;
        }
    }

    /** Notes that a peer's message waits for a verified stamp's state, and fetches that if it is small. */
    public Outlook need(int peer, Stamp stamp, long now) {
        int owner = stamp.owner();
        OwnerStates states = owners.get(owner);
        states.reports().name(peer, stamp);
        active.set(owner);
        Candidate candidate = states.candidates().get(stamp);
        if (candidate != null) {
            states.candidates().keep(candidate, peer);
            return rules.get(owner).isLarge(candidate) ? Outlook.LATER : Outlook.SOON;
        }
        boolean higher = states.admitted().isNew(stamp);
        if (fetcher.takeDenial(peer, stamp)) {
            return Outlook.NEVER;
        }
        if (states.candidates().isDistant(stamp, peer)
                || (!shares.stalled() && fetcher.isProgressing(owner, Fetcher.Urgency.VOUCHED, now))) {
            return higher ? Outlook.LATER : Outlook.NEVER;
        }
        if (!shares.request(Shares.Account.ROUNDS, peer, owner, now)) {
            return Outlook.LATER;
        }
        if (fetcher.occupant(peer, Lane.ROUNDS) == null) {
            fetcher.start(peer, false, stamp, now);
        }
        return Outlook.SOON;
    }

    /**
     * Admits what the peers' words allow, and moves the transfers on.
     *
     * @return whether there is anything new to build or to open
     */
    public boolean decide(long now) {
        boolean news = false;
        for (int owner = active.nextSetBit(0); owner >= 0; owner = active.nextSetBit(owner + 1)) {
            OwnerStates states = owners.get(owner);
            states.reports().expire(now);
            news |= review(owner, now);
            if (!states.reports().isEmpty()) {
                planner.plan(states, now);
            }
        }
        return (!fetcher.isIdle() && fetcher.request(now)) || news;
    }

    private boolean review(int owner, long now) {
        OwnerStates states = owners.get(owner);
        AdmittedStates admitted = states.admitted();
        // A member whose disk fails endorses nothing, but must not hold up the others' staging.
        admitted.markSaved(
                disk.error() == null
                        ? disk.saved().stamp(owner)
                        : admitted.highest().stamp());
        boolean decided = !states.candidates().isEmpty() && rules.get(owner).review(now);
        highest = highest.join(admitted.highest());
        if (admitted.unsaved() > budgets.window()) {
            disk.require(admitted.highest());
        }
        return decided;
    }

    /**
     * Sends the announcements that are due, and lets go of old states.
     *
     * @param onSweep is told which states the rest of the member must let go too
     */
    public void send(Consumer<Sweep> onSweep, long now) {
        for (int owner = active.nextSetBit(0); owner >= 0; owner = active.nextSetBit(owner + 1)) {
            OwnerStates states = owners.get(owner);
            Announcer announcer = announcers.get(owner);
            boolean quiet = states.candidates().isEmpty() && states.reports().isEmpty();
            if (!quiet || !announcer.isIdle()) {
                announcer.announce(Math.min(2 * delayBound.configured(), Bounds.PING), now);
            }
            Sweep sweep = states.admitted().sweep(certified.stamp(owner));
            if (sweep != null) {
                onSweep.accept(sweep);
            }
            active.set(
                    owner,
                    !quiet
                            || !announcer.isIdle()
                            || !deltas.get(owner).isEmpty()
                            || states.admitted().sweepPlanned());
        }
    }

    /** Whether anything is under way that time may move on. */
    public boolean busy() {
        return !active.isEmpty() || !fetcher.isIdle();
    }

    /** Whether this member is fetching a large state that f + 1 peers already use. */
    public boolean catchingUp() {
        return fetcher.isFetchingLargeVouchedState();
    }

    /** Keeps the states of a view that this member names, through this epoch and the next. */
    public void retain(View view) {
        owners.forEach(states -> states.admitted().retain(view.get(states.owner())));
    }

    public void nextEpoch() {
        owners.forEach(states -> states.admitted().nextEpoch());
    }

    /** Forgets all that a faulty peer has said. */
    public void forget(int peer) {
        fetcher.cancel(peer);
        deltas.get(peer).clear();
        owners.forEach(states -> states.reports().forget(peer));
    }

    public long bytesFetched() {
        return fetcher.bytesFetched();
    }
}
