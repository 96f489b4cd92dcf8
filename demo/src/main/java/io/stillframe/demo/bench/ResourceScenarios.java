package io.stillframe.demo.bench;

import io.stillframe.demo.local.LocalCluster;
import io.stillframe.demo.local.LocalMember;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** The scenarios that measure the members' use of memory, disk and processor over time. */
record ResourceScenarios(Bench bench) {
    private static final int SOAK_ROWS = 10;

    void soak() throws IOException, InterruptedException {
        Duration step = bench.duration().dividedBy(SOAK_ROWS);
        try (LocalCluster cluster = bench.start(bench.plan());
                LoadGenerator load = bench.warmUp(Bench.endpoints(cluster.correct()), bench.workload())) {
            for (int row = 1; row <= SOAK_ROWS; row++) {
                bench.report(new ResultRow()
                        .seconds("afterS", step.multipliedBy(row))
                        .of(bench.watch(load, step, "soak, part " + row + " of " + SOAK_ROWS))
                        .put("rssMb", ResourceUsage.residentMb(cluster.correct()))
                        .put("diskMb", ResourceUsage.diskMb(cluster.correct()))
                        .put("logLines", ResourceUsage.logLines(cluster.correct())));
            }
        }
    }

    /** Each member's share of a core with no clients, and then how soon it serves when restarted alone. */
    void idle() throws IOException, InterruptedException {
        try (LocalCluster cluster = bench.start(bench.plan())) {
            List<LocalMember> members = cluster.correct();
            bench.progress().show("idling");
            Thread.sleep(bench.warmup().toMillis());
            List<Duration> before = members.stream().map(ResourceUsage::cpu).toList();
            Thread.sleep(bench.duration().toMillis());
            List<Duration> after = members.stream().map(ResourceUsage::cpu).toList();
            for (int i = 0; i < members.size(); i++) {
                LocalMember member = members.get(i);
                Duration used = after.get(i).minus(before.get(i));
                ResultRow row = new ResultRow()
                        .put("member", member.number())
                        .figure(
                                "cpuPercent",
                                100.0 * used.toMillis() / bench.duration().toMillis())
                        .put("rssMb", ResourceUsage.residentMb(List.of(member)));
                member.kill();
                member.start();
                bench.report(row.seconds("readyS", member.awaitReady()));
            }
        }
    }
}
