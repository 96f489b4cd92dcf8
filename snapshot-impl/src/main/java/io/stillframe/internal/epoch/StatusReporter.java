package io.stillframe.internal.epoch;

import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.DelayBound;
import io.stillframe.internal.rounds.Positions;
import io.stillframe.internal.rounds.Probation;
import io.stillframe.internal.safety.Certifier;
import io.stillframe.internal.safety.Endorser;
import io.stillframe.internal.safety.StampVerifier;
import io.stillframe.internal.safety.SyncTracker;
import io.stillframe.internal.shares.Shares;
import io.stillframe.internal.staging.Staging;
import io.stillframe.internal.trust.Cluster;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;

/** Reads the status from the parts of a member. It changes nothing. */
final class StatusReporter {
    private final Cluster cluster;
    private final int me;
    private final EpochStats stats;
    private final Offers offers;
    private final Operations operations;
    private final Links links;
    private final Shares shares;
    private final Staging staging;
    private final PeerChecks checks;
    private final StampVerifier verifier;
    private final Endorser endorser;
    private final Certifier certifier;
    private final SyncTracker disk;
    private final Positions positions;
    private final Probation probation;
    private final HealthMonitor health;
    private final Incompatibilities incompatibilities;
    private final DelayBound delayBound;

    StatusReporter(
            Cluster cluster,
            int me,
            EpochStats stats,
            Offers offers,
            Operations operations,
            Links links,
            Shares shares,
            Staging staging,
            PeerChecks checks,
            StampVerifier verifier,
            Endorser endorser,
            Certifier certifier,
            SyncTracker disk,
            Positions positions,
            Probation probation,
            HealthMonitor health,
            Incompatibilities incompatibilities,
            DelayBound delayBound) {
        this.cluster = cluster;
        this.me = me;
        this.stats = stats;
        this.offers = offers;
        this.operations = operations;
        this.links = links;
        this.shares = shares;
        this.staging = staging;
        this.checks = checks;
        this.verifier = verifier;
        this.endorser = endorser;
        this.certifier = certifier;
        this.disk = disk;
        this.positions = positions;
        this.probation = probation;
        this.health = health;
        this.incompatibilities = incompatibilities;
        this.delayBound = delayBound;
    }

    Status report(long epoch, long now) {
        List<Status.Peer> peers = IntStream.range(0, cluster.n())
                .mapToObj(member -> peer(member, now))
                .toList();
        Status.Totals totals = new Status.Totals(
                stats.epochs(Status.Path.FAST),
                stats.epochs(Status.Path.FULL),
                stats.epochs(Status.Path.ABANDONED),
                offers.certified(),
                stats.rounds(),
                disk.syncs(),
                disk.syncTime(),
                links.bytesSent(),
                staging.bytesFetched(),
                links.rejectedFrames());
        return new Status(
                me,
                cluster.f(),
                epoch,
                Duration.ofNanos(delayBound.delta()),
                certifier.view().clock(),
                operations.waiting(),
                disk.recovering(),
                health.diskError(),
                peers,
                verifier.proofs(),
                stats.recent(),
                totals);
    }

    private Status.Peer peer(int member, long now) {

        long heardAt = member == me ? now : positions.heardAt(member);
        HealthMonitor.Assessment assessment = health.assess(member, now);
        return new Status.Peer(
                member,
                assessment.health(),
                heardAt == Bounds.LONG_AGO ? null : Duration.ofNanos(now - heardAt),
                endorser.floor().state(member).bytes(),
                probation.timesLate(member),
                checks.lastFault(member),
                shares.heldBack(member, now),
                shares.workCaused(member),
                incompatibilities.otherFormat(member, now),
                assessment.cause());
    }
}
