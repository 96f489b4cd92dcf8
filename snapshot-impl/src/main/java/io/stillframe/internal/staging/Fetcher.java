package io.stillframe.internal.staging;

import io.stillframe.internal.packets.Announcement;
import io.stillframe.internal.packets.Chunk;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.DelayBound;
import io.stillframe.internal.shares.Budgets;
import io.stillframe.internal.shares.Shares;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.transfer.Lane;
import io.stillframe.internal.transfer.Transfer;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.wire.MalformedException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.IntConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Runs the transfers from the peers, within their shares. Each peer has its own lanes and pays for its own transfers, so
 * one that stalls or wastes work delays only what it alone can supply.
 */
final class Fetcher {
    /** Who says that they have a state. */
    enum Urgency {
        /** Perhaps only liars. */
        LOW,
        /** f + 1 peers hold it, so it may soon be admitted. */
        HELD,
        /** f + 1 peers have admitted it, so this member is behind. */
        VOUCHED
    }

    private static final class Running {
        final Transfer transfer;
        Urgency urgency = Urgency.LOW;
        long wantedAt;

        /** Whether it has one of its owner's few places for very large transfers. */
        boolean veryLarge;

        /** How far the owner's state had travelled at its start. */
        final long startedAt;

        Running(Transfer transfer, long travelled, long now) {
            this.startedAt = travelled;
            this.transfer = transfer;
            this.wantedAt = now;
        }

        int owner() {
            return transfer.target().owner();
        }

        Lane lane() {
            return Lane.of(transfer.bulk(), transfer.peer(), owner());
        }

        Shares.Account account() {
            return transfer.bulk() ? Shares.Account.BULK : Shares.Account.ROUNDS;
        }
    }

    private final int f;
    private final Limits limits;
    private final Budgets budgets;
    private final Shares shares;
    private final DelayBound delayBound;
    private final Peers peers;
    private final List<OwnerStates> owners;
    private final List<AdmissionRules> rules;

    private final List<Running> running = new ArrayList<>();

    /** The state that each peer last said that it no longer holds, until someone has asked. */
    private final Map<Integer, Stamp> denied = new HashMap<>();

    private long lastId;
    private long bytesFetched;

    /** Takes a random {@code firstId}, so that no answer to an earlier run of this member is mistaken for a lie. */
    Fetcher(
            int f,
            Limits limits,
            Budgets budgets,
            Shares shares,
            DelayBound delayBound,
            Peers peers,
            List<OwnerStates> owners,
            List<AdmissionRules> rules,
            long firstId) {
        this.f = f;
        this.limits = limits;
        this.budgets = budgets;
        this.shares = shares;
        this.delayBound = delayBound;
        this.peers = peers;
        this.owners = owners;
        this.rules = rules;
        this.lastId = firstId;
    }

    boolean isIdle() {
        return running.isEmpty();
    }

    long bytesFetched() {
        return bytesFetched;
    }

    /** The urgency of the transfer in one lane of a peer's link, or null if the lane is free. */
    @Nullable
    Urgency occupant(int peer, Lane lane) {
        for (Running each : running) {
            if (each.transfer.peer() == peer && each.lane() == lane) {
                return each.urgency;
            }
        }
        return null;
    }

    /** Whether an owner has a large transfer that is at least this urgent, and is not slow. */
    boolean isProgressing(int owner, Urgency urgency, long now) {
        return running.stream()
                .anyMatch(each -> each.transfer.bulk()
                        && each.owner() == owner
                        && each.urgency.compareTo(urgency) >= 0
                        && !each.transfer.slow(delayBound.delta(), now));
    }

    /** How many of an owner's large transfers are at least this urgent. */
    long count(int owner, Urgency urgency) {
        return running.stream()
                .filter(each -> each.transfer.bulk() && each.owner() == owner && each.urgency.compareTo(urgency) >= 0)
                .count();
    }

    boolean isFetchingLargeVouchedState() {
        for (Running each : running) {
            if (each.urgency == Urgency.VOUCHED && each.transfer.work() > budgets.roundFetch()) {
                return true;
            }
        }
        return false;
    }

    /** Whether a state is being fetched for a round, and not slowly. */
    boolean isFetchingForRound(Stamp stamp, long now) {
        return running.stream()
                .anyMatch(each -> !each.transfer.bulk()
                        && each.transfer.target().equals(stamp)
                        && !each.transfer.slow(delayBound.delta(), now));
    }

    Urgency urgency(Stamp stamp) {
        PeerReports reports = owners.get(stamp.owner()).reports();
        if (reports.count(stamp, Announcement.Stage.ADMITTED) > f) {
            return Urgency.VOUCHED;
        }
        return reports.count(stamp, Announcement.Stage.HELD) > f ? Urgency.HELD : Urgency.LOW;
    }

    /** Whether the peers need no word from this member to admit a state. */
    private boolean isOutpacing(Stamp stamp) {
        PeerReports reports = owners.get(stamp.owner()).reports();
        return reports.count(stamp, Announcement.Stage.HELD) >= owners.size() - f
                || reports.count(stamp, Announcement.Stage.READY) > f;
    }

    /** Says whether a peer has just denied holding a state, and forgets that. */
    boolean takeDenial(int peer, Stamp stamp) {
        return denied.remove(peer, stamp);
    }

    /** Starts to fetch a verified stamp's state, in place of whatever is in that lane. */
    void start(int peer, boolean bulk, Stamp stamp, long now) {
        AdmittedStates admitted = owners.get(stamp.owner()).admitted();
        MemberState base = admitted.highest().state();
        Running started =
                new Running(new Transfer(peer, bulk, stamp, base, limits, budgets), admitted.travelled(), now);
        running.removeIf(each -> each.transfer.peer() == peer && each.lane() == started.lane());
        started.urgency = urgency(stamp);
        running.add(started);
        shares.charge(started.account(), peer, stamp.owner(), budgets.request(), now);
    }

    /**
     * Takes a peer's chunk; throws {@link MalformedException} if it lied.
     *
     * @return whether it was asked for
     */
    boolean accept(int peer, Chunk chunk, long now) {
        Running each = running.stream()
                .filter(other -> other.transfer.peer() == peer && other.transfer.answeredBy(chunk))
                .findAny()
                .orElse(null);
        if (each == null) {
            return false;
        }
        Transfer transfer = each.transfer;
        OwnerStates states = owners.get(each.owner());
        if (chunk.subtrees().length == 0) {
            running.remove(each);
            denied.put(peer, transfer.target());
            states.reports().withdraw(peer, transfer.target());
            return true;
        }
        bytesFetched += chunk.subtrees().length;
        long before = transfer.work();
        long usefulBefore = transfer.usefulWork();
        try {
            transfer.accept(chunk, states.admitted().highest().state(), delayBound.delta(), now);
        } catch (MalformedException lie) {
            running.remove(each);
            throw lie;
        } finally {
            long work = budgets.request() + transfer.work() - before;
            shares.charge(each.account(), peer, each.owner(), work, now);
            if (transfer.bulk() && each.urgency != Urgency.VOUCHED) {
                shares.adjust(
                        Shares.Account.BULK_TOTAL,
                        each.owner(),
                        each.owner(),
                        transfer.usefulWork() - usefulBefore,
                        now);
            }
            if (transfer.bulk() && isOutpacing(transfer.target())) {
                shares.refundOutpaced(peer, each.owner(), transfer.usefulWork() - usefulBefore, now);
            }
        }
        if (!transfer.bulk() && !transfer.complete() && transfer.work() > budgets.roundFetch()) {
            running.remove(each);
            states.candidates().markDistant(transfer.target(), peer);
        }
        return true;
    }

    /**
     * Makes candidates of the finished transfers.
     *
     * @param onCandidate is given the owner of each
     */
    void finish(IntConsumer onCandidate, long now) {
        for (Running each : List.copyOf(running)) {
            Transfer transfer = each.transfer;
            if (transfer.complete() && running.remove(each) && !isNeedless(each)) {
                try {
                    addCandidate(each, now);
                    onCandidate.accept(each.owner());
                } catch (MalformedException lie) {
                    peers.markFaulty(transfer.peer(), String.valueOf(lie.getMessage()), now);
                }
            }
        }
    }

    private void addCandidate(Running each, long now) {
        Transfer transfer = each.transfer;
        Candidate candidate = new Candidate(
                transfer.result(), transfer.peer(), transfer.bulk(), transfer.usefulWork(), each.startedAt, now);
        candidate.veryLarge = each.veryLarge;
        candidate.vouched = each.urgency == Urgency.VOUCHED;
        rules.get(each.owner()).consider(candidate, now);

        if (transfer.bulk() && (transfer.peer() != each.owner() || candidate.vouched)) {
            // Passing on a state is the owner's cost, and catching up is nobody's. What the peer wasted stays its own.
            shares.adjust(
                    Shares.Account.BULK,
                    transfer.peer(),
                    each.owner(),
                    -Math.min(transfer.work(), 2 * transfer.usefulWork()),
                    now);
        }
    }

    /**
     * Drops the transfers that are needless or have failed, and sends the requests that are due and allowed.
     *
     * @return whether a transfer needed no request, and is ready to be finished
     */
    boolean request(long now) {
        for (Running each : running) {
            Stamp target = each.transfer.target();
            Urgency present = urgency(target);
            each.urgency = each.urgency == Urgency.VOUCHED ? each.urgency : present;
            if (each.urgency == Urgency.VOUCHED
                    || owners.get(each.owner()).reports().count(target, Announcement.Stage.HELD) > 0) {
                each.wantedAt = now;
            }
        }
        running.removeIf(each -> isNeedless(each)
                || isOutdated(each)
                || each.transfer.failed(now)
                || now - each.wantedAt >= Bounds.SILENCE);
        boolean complete = false;
        for (Running each : List.copyOf(running)) {
            Transfer transfer = each.transfer;
            if (!running.contains(each)) {
                continue;
            }
            if (transfer.complete()) {
                complete = true;
            } else if (transfer.overdue(now) || (!transfer.waiting() && mayContinue(each, now))) {
                Stamp base = owners.get(each.owner()).admitted().highest().stamp();
                peers.send(transfer.peer(), transfer.ask(++lastId, base, delayBound.delta(), now));
            }
        }
        return complete;
    }

    private boolean isNeedless(Running each) {
        OwnerStates states = owners.get(each.owner());
        Stamp target = each.transfer.target();
        return states.admitted().get(target) != null
                || states.candidates().get(target) != null
                || (each.transfer.bulk() && !states.admitted().isNew(target));
    }

    /** What it has taken from its bases is no longer shared with the admitted state, and no place accounts for that. */
    private boolean isOutdated(Running each) {
        return !each.veryLarge && owners.get(each.owner()).admitted().travelled() - each.startedAt > budgets.outdated();
    }

    private boolean mayContinue(Running each, long now) {
        return (each.transfer.work() == 0 || isAffordable(each, now))
                && (each.veryLarge || each.transfer.work() <= budgets.largeChange() || takePlace(each));
    }

    private boolean isAffordable(Running each, long now) {
        int peer = each.transfer.peer();
        int owner = each.owner();
        if (!each.transfer.bulk() || (each.urgency != Urgency.LOW && each.transfer.slow(delayBound.delta(), now))) {
            return shares.request(each.account(), peer, owner, now);
        }
        // No other peer can use up what a correct owner's own transfer needs.
        BooleanSupplier ownShare = () -> shares.request(Shares.Account.BULK, peer, owner, now);
        BooleanSupplier total = () -> shares.request(Shares.Account.BULK_TOTAL, owner, owner, now);
        return switch (each.urgency) {
            case VOUCHED -> true;
            case HELD ->
                !isProgressing(owner, Urgency.VOUCHED, now)
                        && (total.getAsBoolean() || (peer == owner && ownShare.getAsBoolean()));
            case LOW ->
                !isProgressing(owner, Urgency.HELD, now)
                        && ownShare.getAsBoolean()
                        && (peer == owner || total.getAsBoolean());
        };
    }

    /**
     * An owner has f + 1 places for very large transfers and their results, which bounds its memory and leaves one for
     * the correct peers. A transfer may take the place of a lower candidate, so that all members come to hold the highest. A
     * catch-up may take any place but that of another.
     */
    private boolean takePlace(Running each) {
        Candidates candidates = owners.get(each.owner()).candidates();
        List<Candidate> held = candidates.list().stream()
                .filter(candidate -> candidate.veryLarge)
                .toList();
        long taken = held.size()
                + running.stream()
                        .filter(other -> other.veryLarge && other.owner() == each.owner())
                        .count();
        if (taken > f) {
            Optional<Candidate> lower = held.stream()
                    .filter(candidate -> each.urgency == Urgency.VOUCHED
                            || (candidate.stage != Announcement.Stage.READY
                                    && candidate.stamp().isBelow(each.transfer.target())))
                    .findFirst();
            Optional<Running> lessUrgent = running.stream()
                    .filter(other ->
                            other.veryLarge && other.owner() == each.owner() && other.urgency != Urgency.VOUCHED)
                    .findFirst();
            if (lower.isPresent()) {
                candidates.drop(lower.get());
            } else if (lessUrgent.isPresent() && each.urgency == Urgency.VOUCHED) {
                running.remove(lessUrgent.get());
            } else {
                return false;
            }
        }
        each.veryLarge = true;
        return true;
    }

    void cancel(int peer) {
        running.removeIf(each -> each.transfer.peer() == peer);
    }
}
