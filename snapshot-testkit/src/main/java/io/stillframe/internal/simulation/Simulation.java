package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.MICROSECOND;
import static io.stillframe.internal.simulation.Scheduler.MILLISECOND;

import io.stillframe.internal.history.History;
import java.io.PrintWriter;
import java.io.StringWriter;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One seeded run: clients work through a {@link FaultPhase}, a {@link LivenessPhase} follows, and then their history is checked. */
public final class Simulation {
    private final Scenario scenario;
    private final SimulatedCluster world;
    private final History history;
    private final Clients clients;
    private final FaultPhase storm;
    private boolean stormy = true;
    private @Nullable Duration slowestInCalm;

    private Simulation(Scenario scenario, @Nullable Consumer<String> trace) {
        this.scenario = scenario;
        this.world = new SimulatedCluster(scenario, trace);
        this.history = new History(scenario.n(), world.scheduler::now);
        this.clients = new Clients(world, history);
        this.storm = new FaultPhase(world, scenario, history, clients);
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
            simulation.play();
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
                simulation.storm.faults(),
                simulation.slowestInCalm);
    }

    private void play() {
        world.trace.note(scenario::toString);
        storm.begin();
        keepAsking();
        world.scheduler.runFor(scenario.storm().toNanos());

        stormy = false;
        storm.end();
        world.trace.note(() -> "the calm begins");
        slowestInCalm = new LivenessPhase(world, clients).run().orElse(null);

        world.correct().forEach(world.invariants::accusesNoCorrectMember);
        world.any(world.correct()).disk.load();
        history.check().ifPresent(violation -> {
            throw new SimulationFailure(violation.explanation());
        });
    }

    /** Operations come in bursts. An answer is often followed at once by a scan elsewhere, which must not be behind it. */
    private void keepAsking() {
        if (!stormy) {
            return;
        }
        Host host = world.any(world.hosts);
        Consumer<Boolean> lookElsewhere = done -> {
            if (done && world.oneIn(2)) {
                world.scheduler.schedule(MICROSECOND, () -> clients.scanIfRunning(world.any(world.correct())));
            }
        };
        if (host.running() && world.oneIn(3)) {
            clients.scan(host, lookElsewhere);
        } else if (host.running()) {
            clients.write(host, lookElsewhere);
        }
        world.scheduler.schedule(world.between(500 * MICROSECOND, 300 * MILLISECOND), this::keepAsking);
    }
}
