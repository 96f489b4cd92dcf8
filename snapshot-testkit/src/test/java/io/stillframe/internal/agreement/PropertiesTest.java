package io.stillframe.internal.agreement;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.agreement.simulator.Adversary;
import io.stillframe.internal.agreement.simulator.AgreementResult;
import io.stillframe.internal.agreement.simulator.AgreementScenario;
import io.stillframe.internal.agreement.simulator.AgreementSimulator;
import io.stillframe.internal.agreement.simulator.Inputs;
import io.stillframe.internal.agreement.simulator.Property;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Seeded runs of all six variants. A failure names its scenario, which {@code stillframe simulate --trace} replays. */
class PropertiesTest {
    private static final AgreementSimulator SIMULATOR = new AgreementSimulator();

    static Stream<Arguments> variants() {
        return Stream.of(false, true)
                .flatMap(signed -> Stream.of(Algorithm.values()).map(algorithm -> Arguments.of(algorithm, signed)));
    }

    @ParameterizedTest
    @MethodSource("variants")
    void everyAdversaryFailsOnEveryKindOfInput(Algorithm algorithm, boolean signed) {
        long seed = 0;
        for (int n : signed ? List.of(3, 5, 7) : List.of(4, 7, 10, 13)) {
            int f = PaperBounds.tolerated(n, signed);
            for (Adversary adversary : Adversary.values()) {
                for (Inputs inputs : Inputs.values()) {
                    for (int run = 0; run < (signed ? 1 : 4); run++) {
                        assertHolds(new AgreementScenario(algorithm, signed, n, f, f, adversary, inputs, seed++));
                    }
                }
            }
        }
    }

    @ParameterizedTest
    @MethodSource("variants")
    void sizesUpTo31HoldAlsoWithSpareMembersAndFewerLiars(Algorithm algorithm, boolean signed) {
        Random random = new Random(algorithm.toString().hashCode());
        List<Adversary> adversaries = List.of(Adversary.values());
        for (int n = 1; n <= 31; n++) {
            int most = PaperBounds.tolerated(n, signed);
            // The largest take most of the time, above all with signatures.
            int runs = signed ? (n <= 20 || n == 31 ? 1 : 0) : n <= 16 ? 6 : 2;
            for (int run = 0; run < runs; run++) {
                boolean fullStrength = (n + run) % 2 == 1;
                int f = fullStrength ? most : random.nextInt(most + 1);
                int liars = fullStrength ? f : random.nextInt(f + 1);
                Adversary adversary = adversaries.get(random.nextInt(adversaries.size()));
                long seed = random.nextInt(1_000_000);
                assertHolds(new AgreementScenario(algorithm, signed, n, f, liars, adversary, Inputs.of(seed), seed));
            }
        }
    }

    @ParameterizedTest
    @MethodSource("variants")
    void oneLiarTooManyMakesDecisionsIncomparable(Algorithm algorithm, boolean signed) {
        for (int f = 1; f <= 3; f++) {
            int n = (signed ? 2 : 3) * f + 2;
            Set<Property> broken = new HashSet<>();
            for (int seed = 0; seed < 40 && !broken.contains(Property.COMPARABILITY); seed++) {
                AgreementScenario scenario =
                        new AgreementScenario(algorithm, signed, n, f, f + 1, Adversary.RANDOM, Inputs.DISTINCT, seed);
                broken.addAll(SIMULATOR.run(scenario).violations().keySet());
            }
            assertTrue(broken.contains(Property.COMPARABILITY), "f = " + f + " broke only " + broken);
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4})
    void hidingValuesCostsTheSquareRootAlgorithmAnIterationEach(int hidden) {
        int liars = 1 + hidden * (hidden + 1) / 2;
        AgreementResult outcome = assertHolds(new AgreementScenario(
                Algorithm.SQRT_F, false, 3 * liars + 1, liars, liars, Adversary.STAIRCASE, Inputs.DISTINCT, 0));
        assertEquals(3 * (hidden + 2), outcome.decidedBy());
    }

    @Test
    void withoutLiarsTheSquareRootAlgorithmStopsEarlyHoweverLargeFIs() {
        AgreementResult outcome = assertHolds(
                new AgreementScenario(Algorithm.SQRT_F, false, 31, 10, 0, Adversary.SILENT, Inputs.DISTINCT, 0));
        assertEquals(6, outcome.decidedBy());
        assertEquals(9, outcome.rounds());
    }

    @ParameterizedTest
    @MethodSource("variants")
    void aSeedReplaysExactly(Algorithm algorithm, boolean signed) {
        AgreementScenario scenario =
                new AgreementScenario(algorithm, signed, 7, 2, 2, Adversary.RANDOM, Inputs.DISTINCT, 42);
        List<String> first = new ArrayList<>();
        List<String> second = new ArrayList<>();
        assertEquals(SIMULATOR.trace(scenario, first::add), new AgreementSimulator().trace(scenario, second::add));
        assertEquals(first, second);
        assertEquals(SIMULATOR.run(scenario), SIMULATOR.trace(scenario, line -> {}));
    }

    /** The bounds are written again here, so that a mistake in {@link PaperBounds} is noticed. */
    private static AgreementResult assertHolds(AgreementScenario scenario) {
        AgreementResult outcome = SIMULATOR.run(scenario);
        assertEquals(Map.of(), outcome.violations(), scenario.toString());
        boolean signed = scenario.signed();
        int bound = switch (scenario.algorithm()) {
            case SQRT_F -> signed ? 8 * root(scenario.f()) + 8 : 6 * root(scenario.f()) + 6;
            case LOG_N -> signed ? 4 * log(scenario.n()) + 4 : 3 * log(scenario.n()) + 3;
            case LOG_F -> signed ? 5 * log(scenario.f()) + 4 : 4 * log(scenario.f()) + 3;
        };
        assertTrue(outcome.rounds() <= bound, outcome.toString());
        if (scenario.algorithm() == Algorithm.SQRT_F) {
            int height = scenario.inputs() == Inputs.SHALLOW ? 3 : scenario.n() + scenario.liars();
            int iterations = Math.min(height, 2 * root(scenario.liars())) + 2;
            assertTrue(outcome.decidedBy() <= (signed ? 4 : 3) * iterations, outcome.toString());
        }
        assertTrue(
                outcome.messages() <= (long) outcome.rounds() * scenario.n() * (scenario.n() - 1), outcome.toString());
        return outcome;
    }

    private static int root(int x) {
        return IntStream.iterate(0, r -> r + 1)
                .filter(r -> r * r >= x)
                .findFirst()
                .orElseThrow();
    }

    private static int log(int x) {
        return IntStream.iterate(0, l -> l + 1)
                .filter(l -> 1 << l >= x)
                .findFirst()
                .orElseThrow();
    }
}
