package io.stillframe.demo.bench;

import io.stillframe.Stillframe;
import io.stillframe.Update;
import io.stillframe.demo.local.ClusterPlan;
import io.stillframe.demo.local.LocalCluster;
import io.stillframe.demo.local.LocalMember;
import io.stillframe.demo.local.Progress;
import io.stillframe.internal.trust.Limits;
import io.stillframe.server.internal.cli.Endpoint;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/**
 * The user's settings, which each scenario varies, and the steps that the scenarios share.
 *
 * @param preload how many segments every new cluster is filled with
 * @param report takes each line of results
 */
record Bench(
        ClusterPlan plan,
        Workload workload,
        Duration warmup,
        Duration duration,
        int preload,
        Vertx vertx,
        Progress progress,
        Consumer<ResultRow> report) {

    LocalCluster start(ClusterPlan plan) throws IOException, InterruptedException {
        progress.show("starting " + plan.members() + " members");
        LocalCluster cluster = LocalCluster.start(plan);
        preload(endpoints(cluster.correct()), 0, preload);
        return cluster;
    }

    static List<Endpoint> endpoints(List<LocalMember> members) {
        return members.stream().map(LocalMember::endpoint).toList();
    }

    /** Writes the segments with these numbers, sharing them among the members. */
    void preload(List<Endpoint> members, int from, int to) {
        int n = members.size();
        for (int i = 0; i < n; i++) {
            int first = from + i;
            fill(members.get(i), (to - first + n - 1) / n, k -> "preload-" + (first + k * n) / n, workload);
        }
    }

    private void fill(Endpoint member, int count, IntFunction<String> names, Workload like) {
        int batch = Math.max(1, Math.min(Limits.BATCH_ENTRIES, (1 << 20) / (like.valueSize() + 64)));
        String text = like.text();
        Stillframe client = member.connect();
        for (int done = 0; done < count; done += batch) {
            progress.show("filling " + member.url() + ": " + done + " of " + count);
            client.updateAll(IntStream.range(done, Math.min(count, done + batch))
                            .mapToObj(k -> Update.set(names.apply(k), text))
                            .toList())
                    .join();
        }
    }

    /** Gives every member's segment of the workload's objects a value, starts the load and warms it up. */
    LoadGenerator warmUp(List<Endpoint> members, Workload workload) throws InterruptedException {
        members.forEach(member -> fill(member, workload.objects(), Workload::object, workload));
        LoadGenerator load = startLoad(members, workload);
        watch(load, warmup, "warming up");
        return load;
    }

    LoadGenerator startLoad(List<Endpoint> members, Workload workload) {
        return new LoadGenerator(vertx, workload.allMembers() ? members : members.subList(0, 1), workload);
    }

    LatencySample measure(List<Endpoint> members, Workload workload) throws InterruptedException {
        try (LoadGenerator load = warmUp(members, workload)) {
            return watch(load, duration, workload.kind() + " on " + workload.connections() + " connections");
        }
    }

    LatencySample measure(LocalCluster cluster, Workload workload) throws InterruptedException {
        return measure(endpoints(cluster.correct()), workload);
    }

    /** Lets a load run for a while. The sample begins where the load's last one ended. */
    LatencySample watch(LoadGenerator load, Duration time, String doing) throws InterruptedException {
        LatencySample total = LatencySample.empty();
        long end = System.nanoTime() + time.toNanos();
        for (long left = time.toMillis(); left > 0; left = (end - System.nanoTime()) / 1_000_000) {
            Thread.sleep(Math.min(left, 1000));
            LatencySample last = load.sample();
            total = total.plus(last);
            progress.show(doing + ": " + Math.round(total.seconds()) + " of " + time.toSeconds() + " s, "
                    + last.perSecond() + "/s");
        }
        return total;
    }

    void report(ResultRow row) {
        report.accept(row);
    }
}
