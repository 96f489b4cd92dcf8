package io.stillframe.internal.staging;

import io.stillframe.internal.packets.Announcement.Stage;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.DelayBound;
import io.stillframe.internal.shares.Budgets;
import io.stillframe.internal.shares.HoldReason;
import io.stillframe.internal.shares.Shares;
import io.stillframe.internal.state.Difference;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.trust.Cluster;
import java.util.Comparator;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Decides which of one owner's candidates are admitted. There are three ways in:
 *
 * <ol>
 *   <li><b>Direct.</b> It is within a window of a state that n - f members hold, and within the owner's share. The others
 *       fetch up to three windows for a round, so they can always follow.
 *   <li><b>Vouched.</b> f + 1 peers have admitted it, so a correct one has, and this member is behind.
 *   <li><b>Staged.</b> Members announce that they hold it. Once n - f do, each announces that it is ready; for a large
 *       state it first waits a bounded time for all the others. So does a member that hears f + 1 ready. With n - f ready
 *       it is admitted. As in Bracha's broadcast, if one correct member gets there, all do within two delays.
 * </ol>
 *
 * <p>A state that misses one way is not refused, only delayed, so members that judge differently still come together.
 */
final class AdmissionRules {
    /** Comparing two trees costs this many times less than turning one into the other. */
    private static final int COMPARISON_DISCOUNT = 8;

    /** In δ: how long a retracted announcement may still lead to an admission somewhere. */
    private static final int RETRACTION = 3;

    private final Cluster cluster;
    private final int me;
    private final Budgets budgets;
    private final Shares shares;
    private final DelayBound delayBound;
    private final Peers peers;
    private final StateCopier copier;
    private final int owner;
    private final AdmittedStates admitted;
    private final Candidates candidates;
    private final PeerReports reports;

    /** When each peer last failed to hold a large state in time. It is then not waited for, for a while. */
    private final Map<Integer, Long> lateAt = new HashMap<>();

    /** The last state that this member announced from which there is no cheap way back, and when. */
    private @Nullable Stamp irreversible;

    private long irreversibleAt = Bounds.LONG_AGO;

    AdmissionRules(
            Cluster cluster,
            int me,
            Budgets budgets,
            Shares shares,
            DelayBound delayBound,
            Peers peers,
            StateCopier copier,
            OwnerStates states) {
        this.cluster = cluster;
        this.me = me;
        this.budgets = budgets;
        this.shares = shares;
        this.delayBound = delayBound;
        this.peers = peers;
        this.copier = copier;
        this.owner = states.owner();
        this.admitted = states.admitted();
        this.candidates = states.candidates();
        this.reports = states.reports();
    }

    /** Measures a state that has just been built, and keeps it as a candidate. */
    void consider(Candidate candidate, long now) {
        measure(candidate, candidate.bulk, now);
        candidates.add(candidate);
    }

    /**
     * Admits, drops or moves on each candidate.
     *
     * @return whether any was admitted or found too distant
     */
    boolean review(long now) {
        boolean decided = false;
        for (Candidate candidate : candidates.list()) {
            if (candidate.source == me || reports.count(candidate.stamp(), Stage.HELD) > 0) {
                candidate.wantedAt = now;
            }
            if (!admitted.isNew(candidate.stamp())) {
                reviewLower(candidate, now);
                decided = true;
            } else if (now - candidate.wantedAt >= Bounds.SILENCE || isOutdated(candidate)) {
                candidates.drop(candidate);
            } else {
                decided |= reviewHigher(candidate, now);
            }
        }
        return decided;
    }

    /** It no longer shares its memory with the admitted state. If it is still wanted, it is fetched again. */
    private boolean isOutdated(Candidate candidate) {
        return !candidate.veryLarge
                && candidate.source != me
                && admitted.travelled() - candidate.builtAt > budgets.outdated();
    }

    /** A lower state cannot lead this member away from the others. A message may still need it, if it is near. */
    private void reviewLower(Candidate candidate, long now) {
        if (candidate.wantedAt == now && candidate.measuredAt != admitted.travelled()) {
            measure(candidate, false, now);
        }
        if (candidate.wantedAt == now && !isLarge(candidate)) {
            chargeSource(candidate, now);
            admitted.add(candidate.stamped, candidate.weight());
        } else if (candidate.wantedAt == now) {
            candidates.markDistant(candidate.stamp(), candidate.source);
        }
        candidates.drop(candidate);
    }

    private boolean reviewHigher(Candidate candidate, long now) {
        // Measuring again only after so much travel keeps its cost below that of the travel.
        if (admitted.travelled() - candidate.measuredAt
                >= Math.max(budgets.window(), candidate.difference.distance())) {
            measure(candidate, candidate.measuredFully, now);
        }
        candidate.vouched |= reports.count(candidate.stamp(), Stage.ADMITTED) > cluster.f();
        if (candidate.vouched || isDirect(candidate, now)) {
            admit(candidate, now);
            return true;
        }
        advanceStage(candidate, now);
        int ready = reports.count(candidate.stamp(), Stage.READY) + (candidate.stage == Stage.READY ? 1 : 0);
        if (ready < cluster.quorum()) {
            return false;
        }
        admit(candidate, now);
        admitted.markCommon(candidate.stamped);
        return true;
    }

    private boolean isDirect(Candidate candidate, long now) {
        return admitted.drift() + candidate.weight() + admitted.travelled() - candidate.measuredAt <= budgets.window()
                && (candidate.source != me || candidate.weight() <= budgets.smallChange())
                && !mayUndoIrreversible(candidate, now)
                && shares.request(Shares.Account.DIRECT, owner, owner, now);
    }

    private void advanceStage(Candidate candidate, long now) {
        int holders = reports.count(candidate.stamp(), Stage.HELD);
        Stage next = prepare(candidate, holders > cluster.f(), now) ? Stage.HELD : null;
        if (reports.count(candidate.stamp(), Stage.READY) > cluster.f()
                || (candidate.stage == Stage.READY && !isIrreversible(candidate))
                || (next != null && holders + 1 >= cluster.quorum() && waitForAll(candidate, now))) {
            next = Stage.READY;
        }
        int change = Objects.compare(next, candidate.stage, Comparator.nullsFirst(Comparator.<Stage>naturalOrder()));
        candidate.retractedAt = change < 0 ? now : candidate.retractedAt;
        // The pause keeps a liar that changes its word all the time from making this member do the same.
        if (change < 0 || now - candidate.retractedAt >= delayBound.configured()) {
            candidate.stage = next;
        }
        if (isLarge(candidate)) {
            shares.noteHeldBack(owner, HoldReason.STAGING, now);
        }
        if (candidate.stage != null && isIrreversible(candidate)) {
            irreversible = candidate.stamp();
            irreversibleAt = now;
        }
    }

    /**
     * Does what must come before this member announces that it holds a candidate, and says whether all is done. A large
     * one is paid for by its owner. That need not wait for the owner's share if f + 1 others hold it already: they will
     * admit it soon, and this member must not fall behind.
     */
    private boolean prepare(Candidate candidate, boolean heldByOthers, long now) {
        // Waiting for the disk keeps changes from adding up to one long sync.
        if (mayUndoIrreversible(candidate, now)
                || (candidate.stage == null && admitted.unsaved() > budgets.roundFetch())) {
            return false;
        }
        if (!isLarge(candidate)) {
            return true;
        }
        BooleanSupplier allowed =
                () -> heldByOthers || candidate.source == me || shares.request(Shares.Account.BULK, owner, owner, now);
        if (!candidate.measuredFully) {
            if (!allowed.getAsBoolean()) {
                return false;
            }
            measure(candidate, true, now);
        }
        // Announcing an irreversible state delays the owner's others, and with them the peers that pass those on.
        chargeOwner(candidate, cost(candidate) + (isIrreversible(candidate) ? budgets.largeChange() / 2 : 0), now);
        if (needsCopy(candidate) && !candidate.copied) {
            if (copier.free(now)
                    && allowed.getAsBoolean()
                    && shares.request(Shares.Account.BULK_TOTAL, owner, owner, now)) {
                long work = copier.copyNextSlice(candidate);
                shares.charge(Shares.Account.BULK, owner, owner, work, now);
                shares.adjust(Shares.Account.BULK_TOTAL, owner, owner, work, now);
            }
            return false;
        }
        return !isIrreversible(candidate) || candidates.isHighest(candidate);
    }

    /** Once n - f hold a candidate, says whether the others have had their time to fetch it too. */
    private boolean waitForAll(Candidate candidate, long now) {
        if (!isLarge(candidate) || candidate.stage == Stage.READY) {
            return true;
        }
        candidate.heldByQuorumAt = Math.min(candidate.heldByQuorumAt, now);
        // Being late for a very large state costs seconds, so there is time for each liar to waste a whole transfer.
        // Stalled rounds may need this very state, as when its owner has restarted, and transfers are fast then.
        long work = needsCopy(candidate) && !shares.stalled()
                ? (cluster.f() + 1) * cost(candidate)
                        + 2 * candidate.stamped.state().bytes()
                : cost(candidate);
        boolean timeIsUp = now - candidate.heldByQuorumAt
                >= 3 * delayBound.delta() + budgets.transferTime(work, delayBound.delta());
        boolean waiting = false;
        for (int peer = 0; peer < cluster.n(); peer++) {
            boolean excused = !needsCopy(candidate)
                    && now - lateAt.getOrDefault(peer, Bounds.LONG_AGO) < Bounds.LONGEST_PROBATION;
            if (reports.reached(peer, candidate.stamp(), Stage.HELD)) {
                lateAt.remove(peer);
            } else if (peer != me && peer != owner && !excused && peers.present(peer, now)) {
                waiting = true;
                if (timeIsUp) {
                    lateAt.put(peer, now);
                }
            }
        }
        return !waiting || timeIsUp;
    }

    private void admit(Candidate candidate, long now) {
        if (isLarge(candidate)) {
            if (!candidate.measuredFully) {
                measure(candidate, true, now);
            }
            candidates.forgetDistances();
        } else {
            chargeSource(candidate, now);
            chargeOwner(candidate, candidate.difference.work(), now);
            shares.countSmallWrite(owner, candidate.difference.work());
            if (shares.request(Shares.Account.DIRECT, owner, owner, now)) {
                shares.adjust(Shares.Account.DIRECT, owner, owner, candidate.difference.work(), now);
            }
        }
        if (irreversible != null && !candidate.stamp().isBelow(irreversible)) {
            irreversible = null;
        }
        candidates.remove(candidate);
        admitted.add(candidate.stamped, candidate.weight());
    }

    /**
     * If some members admitted an irreversible state while another admitted a higher one that is near the old state, all
     * would have to write the old state again before they could hear that member.
     */
    private boolean mayUndoIrreversible(Candidate candidate, long now) {
        return irreversible != null
                && irreversible.isBelow(candidate.stamp())
                && now - irreversibleAt < RETRACTION * delayBound.delta();
    }

    private void measure(Candidate candidate, boolean fully, long now) {
        long limit = fully ? budgets.largeChange() : budgets.roundFetch();
        candidate.difference = Difference.between(admitted.highest().state(), candidate.stamped.state(), limit);
        candidate.measuredFully = fully;
        candidate.measuredAt = admitted.travelled();
        Shares.Account account = fully ? Shares.Account.BULK : Shares.Account.ROUNDS;
        shares.charge(
                account,
                candidate.source,
                owner,
                Math.min(limit, candidate.difference.work()) / COMPARISON_DISCOUNT,
                now);
    }

    /** A state can be cheap to build, from an old one, and still cost much to sync. */
    private void chargeSource(Candidate candidate, long now) {
        if (!candidate.vouched && !candidate.bulk) {
            long unpaid = Math.max(0, candidate.difference.work() - candidate.built);
            shares.charge(Shares.Account.ROUNDS, candidate.source, owner, unpaid, now);
            candidate.charged += candidate.source == owner ? unpaid : 0;
        }
    }

    private void chargeOwner(Candidate candidate, long total, long now) {
        shares.adjust(Shares.Account.BULK, owner, owner, Math.max(0, total - candidate.charged), now);
        candidate.charged = Math.max(total, candidate.charged);
    }

    /** The work that a large candidate is worth. */
    private long cost(Candidate candidate) {
        return needsCopy(candidate)
                ? Math.max(candidate.built, candidate.difference.work())
                : candidate.difference.work();
    }

    boolean isLarge(Candidate candidate) {
        return candidate.difference.distance() > budgets.roundFetch();
    }

    /** Whether going back from it would be too much for one sync. */
    private boolean isIrreversible(Candidate candidate) {
        return candidate.difference.distance() > budgets.largeChange();
    }

    /** Whether going to it is too much for one sync. This member's own states are saved before anyone sees them. */
    private boolean needsCopy(Candidate candidate) {
        return candidate.difference.work() > budgets.largeChange() && candidate.source != me;
    }
}
