package io.stillframe.internal.epoch;

import io.stillframe.internal.packets.MemberCondition;
import io.stillframe.internal.packets.Ping;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.rounds.Positions;
import io.stillframe.internal.rounds.Probation;
import io.stillframe.internal.safety.SyncTracker;
import io.stillframe.internal.staging.Staging;
import io.stillframe.internal.trust.Cluster;
import java.util.List;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Knows which members count towards a quorum, and why the others do not. It tells the peers of this member's own condition. */
final class HealthMonitor {
    /**
     * How a member looks from here.
     *
     * @param cause why it does not count, as a sentence without its full stop; null if it counts
     */
    record Assessment(Status.Health health, @Nullable String cause) {}

    private final Cluster cluster;
    private final int me;
    private final Links links;
    private final Incompatibilities incompatibilities;
    private final PeerChecks checks;
    private final Positions positions;
    private final Probation probation;
    private final SyncTracker disk;
    private final Staging staging;
    private final MemberCondition[] reported;
    private @Nullable String diskWarning;
    private long pingedAt = Bounds.LONG_AGO;
    private long behindSince = Long.MAX_VALUE;

    HealthMonitor(
            Cluster cluster,
            int me,
            Links links,
            Incompatibilities incompatibilities,
            PeerChecks checks,
            Positions positions,
            Probation probation,
            SyncTracker disk,
            Staging staging) {
        this.cluster = cluster;
        this.me = me;
        this.links = links;
        this.incompatibilities = incompatibilities;
        this.checks = checks;
        this.positions = positions;
        this.probation = probation;
        this.disk = disk;
        this.staging = staging;
        this.reported = Stream.generate(() -> MemberCondition.WORKING)
                .limit(cluster.n())
                .toArray(MemberCondition[]::new);
    }

    void report(int peer, MemberCondition condition) {
        reported[peer] = condition;
    }

    void setDiskWarning(@Nullable String cause) {
        diskWarning = cause;
    }

    /** Why this member's disk refuses writes, or is about to. */
    @Nullable
    String diskError() {
        return disk.error() == null ? diskWarning : disk.error();
    }

    /**
     * Tells everyone where this member is and how it is, twice a second.
     *
     * @return whether it did
     */
    boolean ping(Position position, long now) {
        behindSince = staging.catchingUp() ? Math.min(behindSince, now) : Long.MAX_VALUE;
        if (now - pingedAt < Bounds.PING) {
            return false;
        }
        pingedAt = now;
        MemberCondition own = ownCondition(now);
        for (int peer = 0; peer < cluster.n(); peer++) {
            if (peer != me) {
                ping(peer, position, own, now);
            }
        }
        return true;
    }

    private void ping(int peer, Position position, MemberCondition own, long now) {
        boolean unheard = now >= Bounds.SILENCE && !positions.recent(peer, now);
        links.send(
                peer,
                new Ping(
                        position,
                        Ping.Wish.NOTHING,
                        own == MemberCondition.WORKING && unheard ? MemberCondition.NOT_HEARING : own));
        // A peer with another cluster file seems to be silent, or to pass on forged stamps.
        if (now >= Bounds.PING && (!checks.present(peer, now) || incompatibilities.cause(peer, now) != null)) {
            links.sendTerms(peer);
        }
    }

    private MemberCondition ownCondition(long now) {
        if (diskError() != null) {
            return MemberCondition.DISK_FAILING;
        } else if (disk.savingFor(now) >= Bounds.DISK_STALL) {
            return MemberCondition.DISK_STALLED;
        } else if (disk.recovering()) {
            return MemberCondition.RECOVERING;
        }
        // A liar can make a member fetch something at any time, so only a long fetch counts.
        return now - Bounds.SILENCE >= behindSince ? MemberCondition.CATCHING_UP : MemberCondition.WORKING;
    }

    Assessment assess(int member, long now) {
        String incompatible = incompatibilities.cause(member, now);
        if (incompatible != null) {
            return absent(member, Status.Health.INCOMPATIBLE, incompatible);
        } else if (checks.muted(member, now)) {
            return absent(
                    member,
                    Status.Health.FAULTY,
                    "sent what no correct member sends (" + checks.lastFault(member) + ")");
        } else if (member != me && !positions.recent(member, now)) {
            return absent(member, Status.Health.DOWN, "is down or cannot be reached");
        }
        return switch (member == me ? ownCondition(now) : reported[member]) {
            case WORKING -> new Assessment(probation.awaits(member) ? Status.Health.UP : Status.Health.LATE, null);
            case NOT_HEARING -> absent(member, Status.Health.DOWN, "does not hear member " + me);
            case RECOVERING -> absent(member, Status.Health.RECOVERING, "is recovering its data from the others");
            case CATCHING_UP -> absent(member, Status.Health.CATCHING_UP, "is fetching the writes that it missed");
            case DISK_FAILING ->
                absent(
                        member,
                        Status.Health.DISK_FAILING,
                        "has a disk that refuses writes" + (member == me ? " (" + diskError() + ")" : ""));
            case DISK_STALLED ->
                absent(member, Status.Health.DISK_STALLED, "has a disk that takes seconds for one write");
        };
    }

    private static Assessment absent(int member, Status.Health health, String rest) {
        return new Assessment(health, "member " + member + " " + rest);
    }

    /** Why each member that does not count does not. */
    List<String> causes(long now) {
        return IntStream.range(0, cluster.n())
                .mapToObj(member -> assess(member, now).cause())
                .filter(Objects::nonNull)
                .toList();
    }
}
