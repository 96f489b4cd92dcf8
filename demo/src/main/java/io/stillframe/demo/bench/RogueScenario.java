package io.stillframe.demo.bench;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.stillframe.demo.local.ClusterPlan;
import io.stillframe.demo.local.LocalCluster;
import io.stillframe.demo.local.LocalMember;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.internal.trust.Limits;
import io.stillframe.server.internal.cli.ServeCommand;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Measures what f rogues of one kind cost the correct members.
 *
 * <p>Each row has a new cluster, as a rogue leaves a full quota or a spent timestamp behind. All its members are correct
 * during the warm-up, and the last f begin to lie when the measurement does. So every row is equally warm, and its
 * rogues start in step with the others.
 */
final class RogueScenario {
    private final Bench bench;
    private final ClusterPlan plan;
    private final Duration idle;
    private final List<String> failures = new ArrayList<>();
    private double faultFreeRate = Double.NaN;
    private double silentRate = Double.NaN;

    /** With some {@code idle} time before the load, no share is enforced meanwhile, and the rogues fill the most memory. */
    RogueScenario(Bench bench, Duration idle) {
        this.idle = idle;
        this.bench = bench;
        this.plan = bench.plan()
                .withoutRogues()
                .withBusTls()
                .withHeap(ServeCommand.heapNeeded(bench.plan().members(), Limits.DEFAULT));
    }

    /** Runs the chosen behaviours, or all of them if none is chosen. Both baselines come first. */
    void run(Set<Behaviour> chosen) throws IOException, InterruptedException {
        Set<Behaviour> others = chosen.isEmpty() ? EnumSet.allOf(Behaviour.class) : EnumSet.copyOf(chosen);
        others.remove(Behaviour.SILENT);
        ResultRow faultFree = chosen.isEmpty() ? measure(null) : null;
        measure(Behaviour.SILENT);
        if (faultFree != null) {
            faultFree.figure("silentRatio", faultFreeRate / silentRate);
        }
        for (Behaviour behaviour : others) {
            measure(behaviour);
        }
        if (!failures.isEmpty()) {
            throw new IOException(String.join("; ", failures));
        }
    }

    private ResultRow measure(@Nullable Behaviour behaviour) throws IOException, InterruptedException {
        String name = behaviour == null ? "none" : behaviour.toString();
        try (LocalCluster cluster = bench.start(plan)) {
            List<LocalMember> correct = cluster.members().subList(0, plan.members() - plan.f());
            List<LocalMember> rogues = cluster.members().subList(correct.size(), plan.members());
            bench.warmUp(Bench.endpoints(correct), bench.workload()).close();
            long residentBefore = ResourceUsage.residentMb(correct);
            if (behaviour != null) {
                for (LocalMember rogue : rogues) {
                    rogue.startLying(behaviour);
                }
            }
            Thread.sleep(behaviour == null || behaviour == Behaviour.SILENT ? 0 : idle.toMillis());
            LatencySample sample;
            try (LoadGenerator load = bench.startLoad(Bench.endpoints(correct), bench.workload())) {
                sample = bench.watch(load, bench.duration(), "rogue: " + name);
            }
            faultFreeRate = behaviour == null ? sample.rate() : faultFreeRate;
            silentRate = behaviour == Behaviour.SILENT ? sample.rate() : silentRate;

            ResultRow row = new ResultRow().put("rogue", name).of(sample);
            if (!Double.isNaN(faultFreeRate)) {
                row.figure("rateRatio", sample.rate() / faultFreeRate);
            }
            row.figure("silentRatio", sample.rate() / silentRate).put("rssBeforeMb", residentBefore);
            addResources(row, correct);
            bench.report(row.put(
                    "exited", plan.members() - running(cluster.members()).size()));
            noteFailures(name, sample, cluster);
            return row;
        }
    }

    private void addResources(ResultRow row, List<LocalMember> correct) throws IOException, InterruptedException {
        row.put("rssAfterMb", ResourceUsage.residentMb(running(correct)));
        row.put("rogueStateMib", largestRogueState(running(correct)) >> 20);
        HeapUsage heap = HeapUsage.of(correct);
        row.put("heapLiveMib", heap.liveMib())
                .put("heapPeakMib", heap.peakMib())
                .put("logLines", ResourceUsage.logLines(correct));
    }

    /** Shows whether the run was long enough for a rogue to fill its quota. */
    private long largestRogueState(List<LocalMember> observers) throws IOException {
        long bytes = 0;
        for (LocalMember observer : observers) {
            JsonNode members = new ObjectMapper()
                    .readTree(observer.endpoint().raw().get("/v1/status").join())
                    .path("members");
            for (int rogue = plan.members() - plan.f(); rogue < plan.members(); rogue++) {
                bytes = Math.max(bytes, members.path(rogue).path("stateBytes").asLong());
            }
        }
        return bytes;
    }

    /** A rogue that has ended is a failure too, as its row then measures a silent member. */
    private void noteFailures(String rogue, LatencySample sample, LocalCluster cluster) {
        List<String> found = new ArrayList<>();
        if (sample.errors() > 0) {
            found.add(sample.errors() + " requests failed");
        }
        for (LocalMember member : cluster.members()) {
            try {
                member.requireAlive();
            } catch (IOException ended) {
                found.add(String.valueOf(ended.getMessage()));
            }
        }
        if (!found.isEmpty()) {
            cluster.keepFiles();
            failures.add("beside " + rogue + ", " + String.join(", ", found) + " (logs in " + cluster.dir() + ")");
        }
    }

    private static List<LocalMember> running(List<LocalMember> members) {
        return members.stream().filter(member -> member.process().isAlive()).toList();
    }
}
