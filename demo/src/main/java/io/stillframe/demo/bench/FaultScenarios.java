package io.stillframe.demo.bench;

import io.stillframe.demo.local.LocalCluster;
import io.stillframe.demo.local.LocalMember;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** The scenarios that measure how much one paused or killed member slows the others. */
record FaultScenarios(Bench bench) {
    /**
     * A request waits until a stall ends, so the slowest request measures the stall. Each member is the victim in turn.
     */
    void stall() throws IOException, InterruptedException {
        try (LocalCluster cluster = bench.start(bench.plan())) {
            for (boolean kill : List.of(false, true)) {
                for (LocalMember victim : cluster.correct()) {
                    stall(cluster, victim, kill);
                }
            }
        }
    }

    private void stall(LocalCluster cluster, LocalMember victim, boolean kill)
            throws IOException, InterruptedException {
        Workload everywhere = bench.workload().spreadOver(bench.workload().objects(), true);
        try (LoadGenerator load = bench.warmUp(Bench.endpoints(others(cluster, victim)), everywhere)) {
            LatencySample before = bench.watch(load, bench.duration(), "without a fault");
            if (kill) {
                victim.kill();
            } else {
                victim.pause();
            }
            LatencySample during = bench.watch(load, bench.duration(), "without member " + victim.number());
            if (kill) {
                victim.start();
            } else {
                victim.resume();
            }
            victim.awaitReady();
            LatencySample after = bench.watch(load, bench.duration(), "with member " + victim.number() + " back");
            bench.report(new ResultRow()
                    .put("fault", kill ? "kill" : "pause")
                    .put("member", victim.number())
                    .figure("maxBeforeMs", before.longestMillis())
                    .figure("maxDuringMs", during.longestMillis())
                    .figure("maxOnReturnMs", after.longestMillis())
                    .put("perSecondBefore", before.perSecond())
                    .put("perSecondDuring", during.perSecond())
                    .put("errors", before.errors() + during.errors() + after.errors()));
        }
    }

    void pause() throws IOException, InterruptedException {
        try (LocalCluster cluster = bench.start(bench.plan())) {
            LocalMember victim = cluster.correct().get(cluster.correct().size() - 1);
            List<LocalMember> peers = others(cluster, victim);
            try (LoadGenerator load = bench.warmUp(Bench.endpoints(peers), bench.workload())) {
                long residentBefore = ResourceUsage.residentMb(peers);
                victim.pause();
                LatencySample sample = bench.watch(load, bench.duration(), "member " + victim.number() + " is paused");
                long residentAfter = ResourceUsage.residentMb(peers);
                victim.resume();
                long resumed = System.nanoTime();
                victim.awaitReady();
                bench.report(new ResultRow()
                        .seconds("pausedS", bench.duration())
                        .seconds("servesAfterS", Duration.ofNanos(System.nanoTime() - resumed))
                        .of(sample)
                        .put("rssBeforeMb", residentBefore)
                        .put("rssAfterMb", residentAfter));
            }
        }
    }

    private static List<LocalMember> others(LocalCluster cluster, LocalMember victim) {
        return cluster.correct().stream()
                .filter(member -> member.number() != victim.number())
                .toList();
    }
}
