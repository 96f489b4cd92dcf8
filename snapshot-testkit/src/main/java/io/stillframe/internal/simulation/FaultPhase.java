package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.MILLISECOND;
import static io.stillframe.internal.simulation.Scheduler.SECOND;

import io.stillframe.internal.history.History;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;

/** Starts faults at random times, each for a random time, so that they overlap. */
final class FaultPhase {

    private static final int FRAMES_RECORDED = 3;
    /** Any frame that names a stamp is longer. */
    private static final int PING_BYTES = 64;

    private final SimulatedCluster world;
    private final Scenario scenario;
    private final History history;
    private final Clients clients;
    /** What ends each fault that is going on. */
    private final Set<Runnable> cures = new LinkedHashSet<>();
    /** Only one member ever loses its disk, though perhaps again and again. */
    private final Host unlucky;

    /** The last frames on each link, by receiver and then by sender. */
    private final Map<Integer, Map<Integer, Deque<byte[]>>> recent = new HashMap<>();

    private boolean over;
    private int faults;

    FaultPhase(SimulatedCluster world, Scenario scenario, History history, Clients clients) {
        this.world = world;
        this.scenario = scenario;
        this.history = history;
        this.clients = clients;
        this.unlucky = world.any(world.correct());
        world.network.tap(this::record);
    }

    private void record(int from, int to, byte[] frame) {
        if (frame.length > PING_BYTES) {
            Deque<byte[]> link = recent.computeIfAbsent(to, first -> new TreeMap<>())
                    .computeIfAbsent(from, first -> new ArrayDeque<>());
            link.add(frame);
            if (link.size() > FRAMES_RECORDED) {
                link.remove();
            }
        }
    }

    void begin() {
        world.scheduler.schedule(world.between(10 * MILLISECOND, 400 * MILLISECOND), () -> {
            if (!over && !scenario.faults().isEmpty()) {
                strike(world.any(scenario.faults()));
                begin();
            }
        });
    }

    /** Ends every fault. Rogues go on lying, and frames that were delayed are still on their way. */
    void end() {
        over = true;
        List.copyOf(cures).forEach(Runnable::run);
    }

    int faults() {
        return faults;
    }

    private void strike(Fault fault) {
        int number = ++faults;
        world.trace.note(() -> "fault " + number + " begins: " + fault);
        Runnable undo = inflict(fault, world.any(world.correct()));
        Runnable cure = new Runnable() {
            @Override
            public void run() {
                if (cures.remove(this)) {
                    world.trace.note(() -> "fault " + number + " ends");
                    undo.run();
                }
            }
        };
        cures.add(cure);
        // A replay must outlast the write that it hides.
        long shortest = (fault == Fault.REPLAY ? 250 : 10) * MILLISECOND;
        world.scheduler.schedule(world.between(shortest, scenario.storm().toNanos()), cure);
    }

    /** Begins a fault, and returns what ends it. */
    private Runnable inflict(Fault fault, Host victim) {
        int odds = world.any(List.of(2, 5, 20));
        return switch (fault) {
            case LOSS -> world.network.cut((from, to) -> world.oneIn(odds));
            case DELAY ->
                world.network.impair((from, to, delay, arrive) ->
                        arrive.accept(world.oneIn(odds) ? delay + world.between(MILLISECOND, SECOND / 2) : delay));
            case DUPLICATION ->
                world.network.impair((from, to, delay, arrive) -> {
                    arrive.accept(delay);
                    if (world.oneIn(odds)) {
                        arrive.accept(delay + world.between(MILLISECOND, SECOND));
                    }
                });
            case REPLAY -> replay(victim);
            case LAG -> {
                BiPredicate<Integer, Integer> slow = someLinks(victim);
                long lag = world.between(20 * MILLISECOND, SECOND / 2);
                yield world.network.impair(
                        (from, to, delay, arrive) -> arrive.accept(slow.test(from, to) ? delay + lag : delay));
            }
            case PARTITION -> world.network.cut(someLinks(victim));
            case PAUSE -> victim.running() ? victim.pause() : () -> {};
            case RESTART -> restart(victim);
            case SLOW_DISK -> {
                victim.disk.syncsWithin(world.between(10 * MILLISECOND, SECOND / 4));
                yield () -> victim.disk.syncsWithin(MILLISECOND);
            }
            case FULL_DISK -> {
                victim.disk.failing(true);
                yield () -> victim.disk.failing(false);
            }
            case LOST_DISK -> {
                world.loseDisk(unlucky);
                history.diskLost(unlucky.number);
                yield unlucky::start;
            }
        };
    }

    /** Tempts the victim to answer from old endorsements a scan that must show a new write. */
    private Runnable replay(Host victim) {
        List<Runnable> recording = new ArrayList<>();
        recent.getOrDefault(victim.number, Map.of())
                .forEach((from, frames) ->
                        frames.forEach(frame -> recording.add(() -> world.deliver(from, victim.number, frame))));
        Host writer = world.any(world.correct());
        if (writer.running()) {
            clients.write(writer, done -> world.scheduler.schedule(MILLISECOND, () -> clients.scanIfRunning(victim)));
        }
        Runnable reconnect = world.network.cut((from, to) -> to == victim.number);
        play(recording);
        return () -> {
            recording.clear();
            reconnect.run();
        };
    }

    private void play(List<Runnable> recording) {
        if (!recording.isEmpty()) {
            recording.forEach(Runnable::run);
            world.scheduler.schedule(50 * MILLISECOND, () -> play(recording));
        }
    }

    private Runnable restart(Host victim) {
        int odds = world.any(List.of(1, 2, Integer.MAX_VALUE));
        List<Host> killed = world.correct().stream()
                .filter(host -> host.equals(victim) || world.oneIn(odds))
                .toList();
        killed.forEach(Host::crash);
        return () -> killed.forEach(Host::start);
    }

    private BiPredicate<Integer, Integer> someLinks(Host victim) {
        int n = world.cluster.n();
        BitSet coins = new BitSet();
        IntStream.range(0, n * n).forEach(i -> coins.set(i, world.oneIn(2)));
        int member = victim.number;
        int shape = world.random.nextInt(5);
        return (from, to) -> switch (shape) {
            case 0 -> to == member;
            case 1 -> from == member;
            case 2 -> to == member || from == member;
            case 3 -> coins.get(from * n + to);
            // Two sides that only the rogues can bridge: where quorums overlap the least.
            default ->
                coins.get(from) != coins.get(to)
                        && world.hosts.get(from).correct()
                        && world.hosts.get(to).correct();
        };
    }
}
