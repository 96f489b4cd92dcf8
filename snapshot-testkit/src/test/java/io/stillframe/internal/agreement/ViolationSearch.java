package io.stillframe.internal.agreement;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.Mutant;
import io.stillframe.internal.agreement.simulator.Adversary;
import io.stillframe.internal.agreement.simulator.AgreementScenario;
import io.stillframe.internal.agreement.simulator.AgreementSimulator;
import io.stillframe.internal.agreement.simulator.Inputs;
import io.stillframe.internal.agreement.simulator.Property;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;

/**
 * Runs one adversary with f liars over some seeds, until an expected property breaks. It describes each broken
 * property. It names the test kit's enums by text, so that it can be copied into a {@link Mutant}'s class loader.
 */
public record ViolationSearch(
        String expected, Algorithm algorithm, boolean signed, int n, String adversary, int seeds, String symptom)
        implements Supplier<Map<String, String>>, Mutant.Trial {
    static ViolationSearch plain(Property expected, Algorithm algorithm, int n, Adversary adversary, int seeds) {
        return new ViolationSearch(expected.name(), algorithm, false, n, adversary.name(), seeds, "");
    }

    static ViolationSearch signed(Property expected, Algorithm algorithm, int n, Adversary adversary, int seeds) {
        return new ViolationSearch(expected.name(), algorithm, true, n, adversary.name(), seeds, "");
    }

    /** For a property that can break in several ways: the text that the report of the violation must contain. */
    ViolationSearch showing(String text) {
        return new ViolationSearch(expected, algorithm, signed, n, adversary, seeds, text);
    }

    @Override
    public Map<String, String> get() {
        AgreementSimulator simulator = new AgreementSimulator();
        int f = PaperBounds.tolerated(n, signed);
        Map<String, String> broken = new TreeMap<>();
        for (int seed = 0; seed < seeds && !broken.containsKey(expected); seed++) {
            AgreementScenario scenario = new AgreementScenario(
                    algorithm, signed, n, f, f, Adversary.valueOf(adversary), Inputs.of(seed), seed);
            String where = "seed " + seed + ": ";
            simulator
                    .run(scenario)
                    .violations()
                    .forEach((property, description) -> broken.putIfAbsent(property.name(), where + description));
        }
        return broken;
    }

    /** Asserts that it finds nothing in the real code, and its property broken in the mutant. */
    @Override
    public void catches(ClassLoader mutated) throws ReflectiveOperationException {
        assertEquals(Map.of(), get(), "the real code, in " + this);
        Map<?, ?> broken = (Map<?, ?>) copyInto(mutated).get();
        assertTrue(broken.containsKey(expected), this + " found only " + broken);
        assertTrue(broken.get(expected).toString().contains(symptom), this + " found " + broken.get(expected));
    }

    private Supplier<?> copyInto(ClassLoader loader) throws ReflectiveOperationException {
        return (Supplier<?>) loader.loadClass(ViolationSearch.class.getName())
                .getConstructors()[0]
                .newInstance(expected, algorithm, signed, n, adversary, seeds, symptom);
    }
}
