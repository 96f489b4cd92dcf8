package io.stillframe.internal.simulation;

import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.shares.Budgets;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.trust.PublicKeys;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A cluster's machines, and the time and network that they share. All chance in it comes from one seed. */
final class SimulatedCluster {
    /** The quota is 64 windows. A real one is 256, which would take longer to fetch than most seeds last. */
    static final Limits LIMITS = new Limits(2 << 10, 8, 256 << 10);

    /** So small that a state of a few segments takes several chunks to fetch. */
    static final Budgets BUDGETS =
            new Budgets(Budgets.DEFAULT.window() / Costs.SCALE, Budgets.DEFAULT.perSecond() / Costs.SCALE);

    private static final Map<Integer, Identity> IDENTITIES = new ConcurrentHashMap<>();

    final Cluster cluster;
    final Settings settings;
    final RandomGenerator random;
    final Scheduler scheduler = new Scheduler();
    final Trace trace;
    final Network network;
    final Invariants invariants;
    final List<Host> hosts = new ArrayList<>();

    /** Is given each line that a member logs. */
    BiConsumer<Integer, String> log = (member, line) -> {};

    /** Builds the machines, with the rogues among them, and starts them all. */
    SimulatedCluster(Scenario scenario, @Nullable Consumer<String> reader) {
        List<PublicKeys> keys = IntStream.range(0, scenario.n())
                .<PublicKeys>mapToObj(
                        member -> new RememberingKeys(identity(member).publicKeys()))
                .toList();
        cluster = new Cluster("simulation", keys, scenario.f(), scenario.algorithm(), LIMITS);
        settings = scenario.settings();
        random = new SplittableRandom(scenario.seed()).split();
        trace = new Trace(scheduler, cluster.n(), reader);
        network = new Network(cluster.n(), scheduler, random, scenario.latency().toNanos(), this::deliver);
        invariants = new Invariants(cluster, hosts);
        network.tap(invariants::sent);
        for (int member = 0; member < cluster.n(); member++) {
            hosts.add(new Host(this, member));
        }
        scenario.rogues().forEach((member, behaviour) -> hosts.get(member).corrupt(behaviour));
        hosts.forEach(Host::start);
    }

    /** Keys take time to make and decide nothing, so all runs use the same. */
    static Identity identity(int member) {
        return IDENTITIES.computeIfAbsent(member, seed -> Identity.generate(new SplittableRandom(seed)));
    }

    void deliver(int from, int to, byte[] frame) {
        trace.delivered(from, to, frame);
        hosts.get(to).receive(frame, from);
    }

    List<Host> correct() {
        return hosts.stream().filter(Host::correct).toList();
    }

    <T> T any(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    boolean oneIn(int odds) {
        return random.nextInt(odds) == 0;
    }

    /** A time between two bounds, with each order of magnitude as likely as any other. */
    long between(long shortest, long longest) {
        return (long) (shortest * StrictMath.pow((double) longest / shortest, random.nextDouble()));
    }

    /** Kills a member and replaces its disk. It recovers when it is next started. */
    void loseDisk(Host host) {
        host.crash();
        trace.note(() -> "member " + host.number + " loses its disk");
        host.disk.replace();
        invariants.diskLost(host);
    }
}
