package io.stillframe.internal.simulation;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.rogue.Behaviour;
import java.time.Duration;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/**
 * What one run is about.
 *
 * @param latency the longest that a frame takes while the network is timely
 * @param faults the kinds that the fault phase draws from
 * @param faultTime how long the faults go on
 * @param largeWriters how many correct members also have a {@link LargeWriter}
 */
record Scenario(
        long seed,
        int n,
        int f,
        Algorithm algorithm,
        Settings settings,
        Duration latency,
        Map<Integer, Behaviour> rogues,
        List<Fault> faults,
        Duration faultTime,
        int largeWriters,
        FirstPhase firstPhase) {

    /** What comes before the faults. */
    enum FirstPhase {
        NONE,
        /** A {@link LoadPhase}. */
        LOAD,
        /** A long time with no client, in which no share is enforced and the rogues can fill the most memory. */
        IDLE
    }

    private static final Duration FAST_NETWORK = Duration.ofMillis(1);

    private static final Set<Behaviour> WITH_LARGE_STATES = Set.of(Behaviour.HOARD, Behaviour.BLOAT, Behaviour.CHURN);
    static final Set<Behaviour> UNPACED =
            Set.of(Behaviour.HOARD, Behaviour.BLOAT, Behaviour.CHURN, Behaviour.FLOOD, Behaviour.SPLIT);

    /** A scenario with no first phase. */
    Scenario(
            long seed,
            int n,
            int f,
            Algorithm algorithm,
            Settings settings,
            Duration latency,
            Map<Integer, Behaviour> rogues,
            List<Fault> faults,
            Duration faultTime,
            int largeWriters) {
        this(seed, n, f, algorithm, settings, latency, rogues, faults, faultTime, largeWriters, FirstPhase.NONE);
    }

    /** Draws a scenario. Most leave some faults out, since one kind can hide what another would show. */
    static Scenario of(int n, long seed) {
        RandomGenerator random = new SplittableRandom(seed);
        int most = (n - 1) / 3;
        int f = random.nextInt(10) == 0 ? random.nextInt(most + 1) : most;
        Map<Integer, Behaviour> rogues = new TreeMap<>();
        int count = random.nextInt(3) == 0 ? random.nextInt(f + 1) : f;
        Behaviour behaviour = anyBehaviour(random);
        while (rogues.size() < count) {
            rogues.put(random.nextInt(n), behaviour);
            behaviour = random.nextBoolean() ? behaviour : anyBehaviour(random);
        }
        boolean all = random.nextInt(4) == 0;
        // With f rogues a recovery need not end, and the liveness phase can demand nothing; so that is kept rare.
        boolean mayLoseDisk = n > 1 && (f == 0 || count < f || random.nextInt(10) == 0);
        List<Fault> faults = Stream.of(Fault.values())
                .filter(fault -> all || random.nextBoolean())
                .filter(fault -> fault != Fault.LOST_DISK || mayLoseDisk)
                .toList();
        Duration latency = Settings.DEFAULT.delta().dividedBy(List.of(2, 5, 10).get(random.nextInt(3)));
        // Short enough to expire during a fault, and long enough for a few epochs of full rounds.
        Duration deadline = random.nextBoolean()
                ? Settings.DEFAULT.deadline()
                : latency.multipliedBy(60).plusMillis(200);
        // Mostly short, and shorter where a second costs more, since many seeds find more than a few long ones.
        int millis = random.nextInt(100) == 0 ? 12_000 : random.nextInt(400, 1600) * 4 / Math.min(Math.max(n, 4), 6);
        int largeWriters = random.nextInt(12) == 0 ? random.nextInt(1, 3) : 0;
        // A large change takes many round trips.
        millis += largeWriters > 0 ? 1500 : 0;
        FirstPhase firstPhase = firstPhase(random, rogues.values());
        return new Scenario(
                seed,
                n,
                f,
                any(random, Algorithm.values()),
                new Settings(Settings.DEFAULT.delta(), deadline, random.nextInt(4) == 0),
                // On a slower network the members wait more than they work, so a rogue's work would not show.
                firstPhase == FirstPhase.LOAD ? FAST_NETWORK : latency,
                rogues,
                faults,
                Duration.ofMillis(millis),
                largeWriters,
                firstPhase);
    }

    /** Either phase costs as much as fifty other seeds, so few seeds have one. */
    private static FirstPhase firstPhase(RandomGenerator random, Collection<Behaviour> rogues) {
        if (rogues.isEmpty() || !UNPACED.containsAll(rogues)) {
            return FirstPhase.NONE;
        }
        int draw = random.nextInt(128);
        if (draw == 0 && !Collections.disjoint(rogues, WITH_LARGE_STATES)) {
            return FirstPhase.IDLE;
        }
        return draw < 4 ? FirstPhase.LOAD : FirstPhase.NONE;
    }

    /** Whether the clients ask for proofs. Few seeds do, as signatures are slow. */
    boolean verifies() {
        return rogues.containsValue(Behaviour.DECEIVE) || seed % 5 == 4;
    }

    /** The same with silent rogues, and with the full rounds that any rogue can force. */
    Scenario withSilentRogues() {
        Map<Integer, Behaviour> silent = new TreeMap<>(rogues);
        silent.replaceAll((member, behaviour) -> Behaviour.SILENT);
        return new Scenario(
                seed,
                n,
                f,
                algorithm,
                new Settings(settings.delta(), settings.deadline(), true),
                latency,
                silent,
                faults,
                faultTime,
                largeWriters,
                firstPhase);
    }

    /** A cluster with no fault at all, on a fast network. */
    static Scenario faultFree(int n, Algorithm algorithm, Settings settings) {
        return new Scenario(
                0, n, (n - 1) / 3, algorithm, settings, FAST_NETWORK, Map.of(), List.of(), Duration.ZERO, 0);
    }

    /** Equivocation is what the protocol is for, so it is drawn often. A flood is slow to simulate, so it is rare. */
    private static Behaviour anyBehaviour(RandomGenerator random) {
        Behaviour drawn = random.nextInt(4) == 0 ? Behaviour.EQUIVOCATE : any(random, Behaviour.values());
        return drawn == Behaviour.FLOOD && random.nextInt(5) != 0 ? anyBehaviour(random) : drawn;
    }

    private static <T> T any(RandomGenerator random, T[] choices) {
        return choices[random.nextInt(choices.length)];
    }

    @Override
    public String toString() {
        return "n = " + n + ", f = " + f + ", " + algorithm + (settings.fullRounds() ? " with full rounds" : "")
                + ", latency " + latency.toNanos() / 1e6 + " ms, deadline "
                + settings.deadline().toMillis()
                + " ms, rogues " + rogues + ", " + faultTime.toMillis() + " ms of " + faults
                + (verifies() ? ", with proofs" : "") + (largeWriters == 0 ? "" : ", large writes at " + largeWriters)
                + (firstPhase == FirstPhase.NONE
                        ? ""
                        : ", first phase " + firstPhase.name().toLowerCase(Locale.ROOT));
    }
}
