package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.MICROSECOND;
import static io.stillframe.internal.simulation.Scheduler.MILLISECOND;

import io.stillframe.internal.history.History;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One seeded run: clients work through a {@link FaultPhase}, a {@link LivenessPhase} follows, and then their history is checked. */
public final class Simulation {
    /** Long enough to build and sync more states than the memory bound allows. */
    private static final long IDLE_TIME = 15 * Scheduler.SECOND;

    private static final long LONGEST_FILL = 5 * Scheduler.SECOND;

    private final Scenario scenario;
    private final SimulatedCluster simulated;
    private final History history;
    private final Clients clients;
    private final FaultPhase faults;
    private final MemoryCheck memory;
    private boolean inFaultPhase = true;
    private @Nullable Duration slowestInCalm;

    private Simulation(Scenario scenario, @Nullable Consumer<String> trace) {
        this.scenario = scenario;
        this.simulated = new SimulatedCluster(scenario, trace);
        this.history = new History(scenario.n(), simulated.scheduler::now);
        this.clients = new Clients(simulated, history);
        this.faults = new FaultPhase(simulated, scenario, history, clients);
        this.memory = new MemoryCheck(simulated);
        scenario.rogues().keySet().forEach(history::byzantine);
    }

    /** Runs a seed on a cluster of {@code n}, telling {@code trace} of every event if there is one. Runs share nothing. */
    public static SeedResult run(int n, long seed, @Nullable Consumer<String> trace) {
        return run(Scenario.of(n, seed), trace);
    }

    static SeedResult run(Scenario scenario, @Nullable Consumer<String> trace) {
        Simulation simulation = new Simulation(scenario, trace);
        String failure = null;
        try {
            simulation.runPhases();
        } catch (SimulationFailure broken) {
            failure = broken.getMessage();
        } catch (RuntimeException | StackOverflowError bug) {
            StringWriter stack = new StringWriter();
            bug.printStackTrace(new PrintWriter(stack));
            failure = stack.toString().strip();
        }
        return new SeedResult(
                scenario.n(),
                scenario.seed(),
                scenario.toString(),
                failure,
                simulation.clients.answered(),
                simulation.faults.faults(),
                simulation.slowestInCalm,
                simulation.memory.mostQuotas());
    }

    private void runPhases() {
        simulated.trace.note(scenario::toString);
        memory.begin();
        if (scenario.firstPhase() == Scenario.FirstPhase.LOAD) {
            LoadPhase.check(scenario, simulated, clients);
        } else if (scenario.firstPhase() == Scenario.FirstPhase.IDLE) {
            simulated.scheduler.runFor(IDLE_TIME);
        }
        if (scenario.verifies()) {
            clients.verify();
        }
        List<LargeWriter> largeWriters = prepareLargeWriters();
        faults.begin();
        largeWriters.forEach(LargeWriter::begin);
        keepAsking();
        simulated.scheduler.runFor(scenario.faultTime().toNanos());

        inFaultPhase = false;
        faults.end();
        largeWriters.forEach(LargeWriter::stop);
        simulated.trace.note(() -> "the calm begins");
        slowestInCalm = new LivenessPhase(simulated, clients).run().orElse(null);

        simulated.correct().forEach(simulated.invariants::accusesNoCorrectMember);
        memory.check(simulated.any(simulated.correct()));
        simulated.any(simulated.correct()).disk.load();
        history.check().ifPresent(violation -> {
            throw new SimulationFailure(violation.explanation());
        });
    }

    /** Half of them fill their quota before the faults begin, as that takes longer than the faults last. */
    private List<LargeWriter> prepareLargeWriters() {
        List<Host> hosts = new ArrayList<>(simulated.correct());
        List<LargeWriter> writers = new ArrayList<>();
        while (writers.size() < scenario.largeWriters() && !hosts.isEmpty()) {
            LargeWriter writer =
                    new LargeWriter(simulated, clients, hosts.remove(simulated.random.nextInt(hosts.size())));
            writers.add(writer);
            if (simulated.oneIn(2)) {
                writer.fillQuota(LONGEST_FILL);
            }
        }
        return writers;
    }

    /** The members whose answers a client takes: the correct ones, and those that must show a proof. */
    private List<Host> believable() {
        return simulated.hosts.stream()
                .filter(host -> host.correct() || host.deceiver() != null)
                .toList();
    }

    /** Operations come in bursts. An answer is often followed at once by a scan elsewhere, which must not be behind it. */
    private void keepAsking() {
        if (!inFaultPhase) {
            return;
        }
        Host host = simulated.any(simulated.hosts);
        Consumer<Boolean> lookElsewhere = done -> {
            if (done && simulated.oneIn(2)) {
                simulated.scheduler.schedule(MICROSECOND, () -> clients.scanIfRunning(simulated.any(believable())));
            }
        };
        if (host.running() && simulated.oneIn(3)) {
            clients.scan(host, lookElsewhere);
        } else if (host.running()) {
            clients.write(host, lookElsewhere);
        }
        simulated.scheduler.schedule(simulated.between(500 * MICROSECOND, 300 * MILLISECOND), this::keepAsking);
    }
}
