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
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;

/** Starts faults at random times, each for a random time, so that they overlap. */
final class FaultPhase {
    private static final int FRAMES_RECORDED = 3;
    /** Any frame that names a stamp is longer. */
    private static final int PING_BYTES = 64;

    private final SimulatedCluster simulated;
    private final Scenario scenario;
    private final History history;
    private final Clients clients;
    /** What ends each fault that is going on. */
    private final Set<Runnable> endings = new LinkedHashSet<>();
    /** Only one member ever loses its disk, though perhaps again and again. */
    private final Host diskLoser;

    /** The last frames on each link, by receiver and then by sender. */
    private final Map<Integer, Map<Integer, Deque<byte[]>>> recent = new HashMap<>();

    private boolean over;
    private int faults;

    FaultPhase(SimulatedCluster simulated, Scenario scenario, History history, Clients clients) {
        this.simulated = simulated;
        this.scenario = scenario;
        this.history = history;
        this.clients = clients;
        this.diskLoser = simulated.any(simulated.correct());
        simulated.network.tap(this::record);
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
        simulated.scheduler.schedule(simulated.between(10 * MILLISECOND, 400 * MILLISECOND), () -> {
            if (!over && !scenario.faults().isEmpty()) {
                startFault(simulated.any(scenario.faults()));
                begin();
            }
        });
    }

    /** Ends every fault. Rogues go on lying, and frames that were delayed are still on their way. */
    void end() {
        over = true;
        List.copyOf(endings).forEach(Runnable::run);
    }

    int faults() {
        return faults;
    }

    private void startFault(Fault fault) {
        int number = ++faults;
        simulated.trace.note(() -> "fault " + number + " begins: " + fault);
        Runnable undo = apply(fault, simulated.any(simulated.correct()));
        Runnable ending = new Runnable() {
            @Override
            public void run() {
                if (endings.remove(this)) {
                    simulated.trace.note(() -> "fault " + number + " ends");
                    undo.run();
                }
            }
        };
        endings.add(ending);
        // A replay must outlast the write that it hides.
        long shortest = (fault == Fault.REPLAY ? 250 : 10) * MILLISECOND;
        simulated.scheduler.schedule(
                simulated.between(shortest, scenario.faultTime().toNanos()), ending);
    }

    /** Begins a fault, and returns what ends it. */
    private Runnable apply(Fault fault, Host victim) {
        int odds = simulated.any(List.of(2, 5, 20));
        return switch (fault) {
            case LOSS -> simulated.network.cut((from, to) -> simulated.oneIn(odds));
            case DELAY ->
                simulated.network.impair((from, to, delay, arrive) -> arrive.accept(
                        simulated.oneIn(odds) ? delay + simulated.between(MILLISECOND, SECOND / 2) : delay));
            case DUPLICATION ->
                simulated.network.impair((from, to, delay, arrive) -> {
                    arrive.accept(delay);
                    if (simulated.oneIn(odds)) {
                        arrive.accept(delay + simulated.between(MILLISECOND, SECOND));
                    }
                });
            case REPLAY -> replay(victim);
            case LAG -> {
                BiPredicate<Integer, Integer> slow = someLinks(victim);
                long lag = simulated.between(20 * MILLISECOND, SECOND / 2);
                yield simulated.network.impair(
                        (from, to, delay, arrive) -> arrive.accept(slow.test(from, to) ? delay + lag : delay));
            }
            case PARTITION -> simulated.network.cut(someLinks(victim));
            case PAUSE -> victim.running() ? victim.pause() : () -> {};
            case RESTART -> restart(victim);
            case SLOW_PROCESSOR -> {
                List<Host> slow = odds == 2 ? simulated.correct() : List.of(victim);
                slow.forEach(host -> host.setSlowness(simulated.random.nextInt(2, 9)));
                yield () -> slow.forEach(host -> host.setSlowness(1));
            }
            case SLOW_DISK -> {
                victim.disk.syncsWithin(simulated.between(10 * MILLISECOND, SECOND / 4));
                yield () -> victim.disk.syncsWithin(MILLISECOND);
            }
            case FULL_DISK -> {
                victim.disk.failing(true);
                yield () -> victim.disk.failing(false);
            }
            case LOST_DISK -> {
                boolean cut = simulated.oneIn(2) && diskLoser.cutLog();
                // As an operator would, who replaces only a disk that is refused.
                if (!cut || diskLoser.disk.refuses()) {
                    simulated.loseDisk(diskLoser);
                    history.diskLost(diskLoser.number);
                }
                yield diskLoser::start;
            }
        };
    }

    /** Repeats old endorsements to the victim, while it has a scan that must show a new write. */
    private Runnable replay(Host victim) {
        List<Runnable> recording = new ArrayList<>();
        recent.getOrDefault(victim.number, Map.of())
                .forEach((from, frames) ->
                        frames.forEach(frame -> recording.add(() -> simulated.deliver(from, victim.number, frame))));
        Host writer = simulated.any(simulated.correct());
        if (writer.running()) {
            clients.write(
                    writer, done -> simulated.scheduler.schedule(MILLISECOND, () -> clients.scanIfRunning(victim)));
        }
        Runnable reconnect = simulated.network.cut((from, to) -> to == victim.number);
        play(recording);
        return () -> {
            recording.clear();
            reconnect.run();
        };
    }

    private void play(List<Runnable> recording) {
        if (!recording.isEmpty()) {
            recording.forEach(Runnable::run);
            simulated.scheduler.schedule(50 * MILLISECOND, () -> play(recording));
        }
    }

    private Runnable restart(Host victim) {
        int odds = simulated.any(List.of(1, 2, Integer.MAX_VALUE));
        List<Host> killed = simulated.correct().stream()
                .filter(host -> host.equals(victim) || simulated.oneIn(odds))
                .toList();
        if (simulated.oneIn(3)) {
            AtomicBoolean ended = new AtomicBoolean();
            victim.disk.duringNextWrite(() -> {
                if (!ended.get()) {
                    killed.forEach(Host::losePower);
                }
            });
            return () -> {
                ended.set(true);
                killed.forEach(Host::start);
            };
        }
        killed.forEach(Host::crash);
        return () -> killed.forEach(Host::start);
    }

    private BiPredicate<Integer, Integer> someLinks(Host victim) {
        int n = simulated.cluster.n();
        BitSet coins = new BitSet();
        IntStream.range(0, n * n).forEach(i -> coins.set(i, simulated.oneIn(2)));
        int member = victim.number;
        int shape = simulated.random.nextInt(5);
        return (from, to) -> switch (shape) {
            case 0 -> to == member;
            case 1 -> from == member;
            case 2 -> to == member || from == member;
            case 3 -> coins.get(from * n + to);
            // Two sides that only the rogues connect, so that quorums overlap the least.
            default ->
                coins.get(from) != coins.get(to)
                        && simulated.hosts.get(from).correct()
                        && simulated.hosts.get(to).correct();
        };
    }
}
