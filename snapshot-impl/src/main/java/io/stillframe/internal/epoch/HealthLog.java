package io.stillframe.internal.epoch;

import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.trust.Cluster;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Logs each change of health once. A member that changes all the time costs one line in each interval. */
final class HealthLog {
    /** One thing whose health is logged: a member, or the quorum. */
    private final class Subject {
        private @Nullable Object logged;
        private @Nullable Object seen;
        private long seenSince;
        private long loggedAt = Bounds.LONG_AGO;

        /** Takes the present trouble, or null for none, and logs it once it has lasted. */
        void observe(@Nullable Object trouble, long lasting, Supplier<String> line, long now) {
            if (!Objects.equals(trouble, seen)) {
                seen = trouble;
                seenSince = now;
            }
            // Good news ends a warning, so it needs no limit of its own.
            boolean allowed = trouble == null || now - loggedAt >= Bounds.WARNING_INTERVAL;
            if (!Objects.equals(trouble, logged) && now - seenSince >= lasting && allowed) {
                logged = trouble;
                if (trouble == null) {
                    effects.inform(line.get());
                } else {
                    loggedAt = now;
                    effects.warn(line.get());
                }
            }
        }
    }

    private final Cluster cluster;
    private final HealthMonitor monitor;
    private final Effects effects;
    private final List<Subject> members;
    private final Subject quorum = new Subject();

    HealthLog(Cluster cluster, HealthMonitor monitor, Effects effects) {
        this.cluster = cluster;
        this.monitor = monitor;
        this.effects = effects;
        this.members = Stream.generate(Subject::new).limit(cluster.n()).toList();
    }

    void review(long now) {
        int absent = 0;
        for (int member = 0; member < cluster.n(); member++) {
            HealthMonitor.Assessment assessment = monitor.assess(member, now);
            absent += assessment.cause() == null ? 0 : 1;
            review(member, assessment, now);
        }
        boolean lost = absent > cluster.f();
        // Members do not start at the same moment.
        if (now >= Bounds.START_UP) {
            quorum.observe(
                    lost ? "lost" : null,
                    0,
                    () -> lost
                            ? "there is no quorum of " + cluster.quorum() + " members: "
                                    + String.join("; ", monitor.causes(now))
                            : "the quorum is back",
                    now);
        }
    }

    private void review(int member, HealthMonitor.Assessment assessment, long now) {
        String cause = assessment.cause();
        // The transport logs a peer that is down, as only it knows why.
        if (assessment.health() != Status.Health.DOWN) {
            boolean oftenBrief = cause == null || assessment.health() == Status.Health.CATCHING_UP;
            members.get(member)
                    .observe(
                            cause == null ? null : assessment.health(),
                            oftenBrief ? Bounds.SILENCE : 0,
                            () -> cause == null
                                    ? "member " + member + " counts towards the quorum again"
                                    : cause + ", so it does not count towards the quorum",
                            now);
        }
    }
}
