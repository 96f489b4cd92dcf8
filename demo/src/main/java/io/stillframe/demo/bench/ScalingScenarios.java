package io.stillframe.demo.bench;

import io.stillframe.agreement.Algorithm;
import io.stillframe.client.HttpStillframe;
import io.stillframe.client.ProofClient;
import io.stillframe.demo.bench.Workload.RequestType;
import io.stillframe.demo.local.ClusterPlan;
import io.stillframe.demo.local.LocalCluster;
import io.stillframe.demo.local.LocalMember;
import io.stillframe.internal.config.ClusterFile;
import io.stillframe.internal.trust.Limits;
import io.stillframe.server.internal.cli.Endpoint;
import java.io.IOException;
import java.time.Duration;
import java.util.List;

/** The scenarios that measure how the cost grows with the data, the load and the cluster. */
record ScalingScenarios(Bench bench) {
    void objects() throws IOException, InterruptedException {
        int many = bench.workload().objects() > 1 ? bench.workload().objects() : 100_000;
        try (LocalCluster cluster = bench.start(bench.plan())) {
            long baseline = 0;
            for (int objects : List.of(1, many)) {
                for (boolean allMembers : List.of(false, true)) {
                    LatencySample sample =
                            bench.measure(cluster, bench.workload().spreadOver(objects, allMembers));
                    baseline = baseline == 0 ? sample.perSecond() : baseline;
                    bench.report(new ResultRow()
                            .put("objects", objects)
                            .put("through", allMembers ? "all members" : "one member")
                            .of(sample)
                            .figure("rateRatio", (double) sample.perSecond() / baseline));
                }
            }
        }
    }

    /** Each size gets a cluster of its own, so that all are equally warm. */
    void segments() throws IOException, InterruptedException {
        int most = bench.preload() > 0 ? bench.preload() : 1_000_000;
        double baseline = 0;
        for (int segments : List.of(0, most / 4, most / 2, most)) {
            bench.progress().show("starting a cluster for " + segments + " segments");
            try (LocalCluster cluster = LocalCluster.start(bench.plan())) {
                bench.preload(Bench.endpoints(cluster.correct()), 0, segments);
                LatencySample sample = bench.measure(cluster, bench.workload().with(RequestType.UPDATE, 1));
                baseline = segments == 0 ? sample.millisAt(50) : baseline;
                LocalMember last = cluster.correct().get(cluster.correct().size() - 1);
                bench.report(new ResultRow()
                        .put("segments", segments)
                        .of(sample)
                        .figure("p50Ratio", sample.millisAt(50) / baseline)
                        .put("rssMb", ResourceUsage.residentMb(cluster.correct()))
                        .put("diskMb", ResourceUsage.diskMb(cluster.correct()))
                        .seconds("restartS", restart(last))
                        .seconds("recoverS", recover(last)));
            }
        }
    }

    private static Duration restart(LocalMember member) throws IOException, InterruptedException {
        member.kill();
        member.start();
        return member.awaitReady();
    }

    /** The longest possible catch-up: the member fetches everything. */
    private static Duration recover(LocalMember member) throws IOException, InterruptedException {
        member.kill();
        member.wipe();
        member.start("--recover");
        return member.awaitReady();
    }

    void largeValues() throws IOException, InterruptedException {
        updatesAndScans(bench.workload().withValueSize(Limits.DEFAULT.valueBytes()), List.of(1, 8));
    }

    /** The writers try again at once after a refusal, which the errors count. */
    void overload() throws IOException, InterruptedException {
        try (LocalCluster cluster = bench.start(bench.plan())) {
            for (LocalMember member : cluster.members()) {
                member.kill();
                member.start("--deadline=1s");
            }
            for (LocalMember member : cluster.correct()) {
                member.awaitReady();
            }
            List<Endpoint> members = Bench.endpoints(cluster.correct());
            Workload large = bench.workload().withValueSize(900_000).spreadOver(140, false);
            double best = 0;
            for (int writers : List.of(4, 8, 140)) {
                try (LoadGenerator load = bench.startLoad(members, large.with(RequestType.UPDATE, writers))) {
                    bench.watch(load, best == 0 ? bench.warmup() : Duration.ofSeconds(1), "warming up");
                    LatencySample sample = bench.watch(load, bench.duration(), writers + " writers");
                    best = Math.max(best, sample.rate());
                    bench.report(
                            new ResultRow().put("writers", writers).of(sample).figure("ofBest", sample.rate() / best));
                }
            }
        }
    }

    void proofs() throws IOException, InterruptedException {
        try (LocalCluster cluster = bench.start(bench.plan())) {
            LatencySample plain = bench.measure(
                    cluster,
                    bench.workload().with(RequestType.SCAN, bench.workload().connections()));
            LatencySample proved = bench.measure(
                    cluster,
                    bench.workload().with(RequestType.PROOF, bench.workload().connections()));
            ProofClient client = HttpStillframe.at(
                            cluster.correct().get(0).endpoint().url().toString())
                    .verify(ClusterFile.path(cluster.dir()))
                    .buildProofClient();
            // The preloaded objects lie deepest in the trees.
            String object = bench.preload() > 0
                    ? "preload-" + bench.preload() / bench.plan().members() / 2
                    : Workload.object(0);
            bench.report(new ResultRow()
                    .put("proof", "no")
                    .of(plain)
                    .figure("rateRatio", 1)
                    .put("proofBytes", 0));
            bench.report(new ResultRow()
                    .put("proof", "yes")
                    .of(proved)
                    .figure("rateRatio", proved.rate() / plain.rate())
                    .put("proofBytes", client.scanAll(List.of(object)).join().toBytes().length));
        }
    }

    void connections() throws IOException, InterruptedException {
        updatesAndScans(bench.workload(), List.of(640, 64, 1));
    }

    private void updatesAndScans(Workload like, List<Integer> connectionCounts)
            throws IOException, InterruptedException {
        try (LocalCluster cluster = bench.start(bench.plan())) {
            for (RequestType kind : List.of(RequestType.UPDATE, RequestType.SCAN)) {
                for (int connections : connectionCounts) {
                    Workload workload = like.with(kind, connections);
                    bench.report(new ResultRow()
                            .of(workload)
                            .of(bench.measure(cluster, workload))
                            .put("rssMb", ResourceUsage.residentMb(cluster.correct())));
                }
            }
        }
    }

    void members() throws IOException, InterruptedException {
        int asked = bench.plan().members();
        for (int members : asked == 4 ? List.of(4, 7, 10) : List.of(asked)) {
            ClusterPlan plan = bench.plan().withMembers(members);
            path(plan);
            for (Algorithm algorithm : Algorithm.values()) {
                path(plan.withFullRounds(algorithm));
            }
        }
    }

    private void path(ClusterPlan plan) throws IOException, InterruptedException {
        try (LocalCluster cluster = bench.start(plan)) {
            bench.report(new ResultRow()
                    .put("members", plan.members())
                    .put("path", plan.fullRounds() ? "full " + plan.algorithm() : "fast")
                    .of(bench.measure(cluster, bench.workload())));
        }
    }
}
