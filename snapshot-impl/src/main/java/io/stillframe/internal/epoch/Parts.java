package io.stillframe.internal.epoch;

import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.DelayBound;
import io.stillframe.internal.rounds.Positions;
import io.stillframe.internal.rounds.Probation;
import io.stillframe.internal.storage.Checkpoint;
import io.stillframe.internal.transfer.FetchResponder;
import io.stillframe.internal.transfer.Fetcher;
import io.stillframe.internal.transfer.StateCache;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Identity;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;

/** The parts of one member, and how they are wired together. */
final class Parts {
    final Cluster cluster;
    final int me;
    final Settings settings;

    final Links links;
    final SyncTracker journal;
    final EpochStats chronicle = new EpochStats();

    final Positions positions;
    final DelayBound patience;
    final Probation attendance;

    final StateCache holdings;
    final Fetcher fetcher;
    final FetchResponder lender;

    final StampVerifier notary;
    final Endorser endorser;
    final Certifier certifier;
    final MessageValidator intake;
    final Outbox outbox;

    final LocalWriter author;
    final Recovery recovery;
    final Operations operations;

    Parts(
            Cluster cluster,
            int me,
            Identity identity,
            Settings settings,
            Checkpoint stored,
            long seed,
            Effects effects,
            MessageValidator.Listener listener) {
        this.cluster = cluster;
        this.me = me;
        this.settings = settings;
        long firstNonce = (seed >>> 2) + 1;

        links = new Links(cluster, me, identity, effects);
        journal = new SyncTracker(stored, effects);

        positions = new Positions(cluster.n(), cluster.f(), me);
        patience = new DelayBound(settings.delta(), settings.deadline());
        attendance = new Probation(cluster.n(), cluster.f(), positions, patience);

        holdings = new StateCache(stored.floor(), cluster.limits());
        fetcher = new Fetcher(holdings, cluster.limits(), patience, firstNonce, links::send);
        lender = new FetchResponder(holdings, cluster.limits(), links::send);

        notary = new StampVerifier(cluster, stored.floor());
        endorser = new Endorser(stored.floor());
        certifier = new Certifier(cluster, firstNonce, effects);
        intake = new MessageValidator(cluster, me, notary, holdings, fetcher, attendance, listener);
        outbox = new Outbox(cluster, me, links, journal, endorser, certifier, holdings);

        author = new LocalWriter(cluster, me, identity, journal, holdings);
        recovery = new Recovery(me, author, certifier, journal, endorser);
        operations = new Operations(cluster, me, settings.deadline(), certifier);
    }

    Status status(long epoch, long now) {
        List<Status.Peer> peers = IntStream.range(0, cluster.n())
                .mapToObj(member -> peer(member, now))
                .toList();
        Status.Totals totals = new Status.Totals(
                chronicle.epochs(Status.Path.FAST),
                chronicle.epochs(Status.Path.FULL),
                chronicle.epochs(Status.Path.ABANDONED),
                chronicle.offers(),
                chronicle.rounds(),
                journal.syncs(),
                journal.syncTime(),
                links.bytesSent(),
                fetcher.bytesFetched(),
                links.rejectedFrames());
        return new Status(
                me,
                epoch,
                Duration.ofNanos(patience.delta()),
                certifier.view().clock(),
                operations.waiting(),
                journal.recovering(),
                journal.error(),
                peers,
                notary.proofs(),
                chronicle.recent(),
                totals);
    }

    private Status.Peer peer(int member, long now) {
        Inbox inbox = intake.inbox(member);
        long heardAt = member == me ? now : positions.heardAt(member);
        Status.Health health;
        if (inbox.muted(now)) {
            health = Status.Health.FAULTY;
        } else if (now - heardAt >= Bounds.SILENCE) {
            health = Status.Health.DOWN;
        } else {
            health = attendance.awaits(member) ? Status.Health.UP : Status.Health.LATE;
        }
        return new Status.Peer(
                member,
                health,
                heardAt == Bounds.LONG_AGO ? null : Duration.ofNanos(now - heardAt),
                endorser.floor().state(member).bytes(),
                attendance.timesLate(member),
                inbox.lastFault());
    }
}
