package io.stillframe.internal.agreement;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.Mutant;
import io.stillframe.internal.agreement.simulator.Adversary;
import io.stillframe.internal.agreement.simulator.Inputs;
import io.stillframe.internal.agreement.simulator.Property;
import io.stillframe.internal.agreement.simulator.Scenario;
import io.stillframe.internal.agreement.simulator.Simulator;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;

/**
 * Some seeds of one adversary at full strength, and the property that it is after. It gives a witness for each broken
 * property, and names things by text so that it can cross into a {@link Mutant}'s class loader.
 */
public record Hunt(String quarry, Algorithm algorithm, boolean signed, int n, String adversary, int seeds, String symptom) implements Supplier<Map<String, String>>, Mutant.Trial {
    static Hunt plain(Property quarry, Algorithm algorithm, int n, Adversary adversary, int seeds) {
        return new Hunt(quarry.name(), algorithm, false, n, adversary.name(), seeds, "");
    }

    static Hunt signed(Property quarry, Algorithm algorithm, int n, Adversary adversary, int seeds) {
        return new Hunt(quarry.name(), algorithm, true, n, adversary.name(), seeds, "");
    }

    /** For a property that can break in several ways: the text that the report of the violation must contain. */
    Hunt showing(String text) {
        return new Hunt(quarry, algorithm, signed, n, adversary, seeds, text);
    }

    @Override
    public Map<String, String> get() {
        Simulator simulator = new Simulator();
        int f = PaperBounds.tolerated(n, signed);
        Map<String, String> broken = new TreeMap<>();
        for (int seed = 0; seed < seeds && !broken.containsKey(quarry); seed++) {
            Scenario scenario =
                    new Scenario(algorithm, signed, n, f, f, Adversary.valueOf(adversary), Inputs.of(seed), seed);
            String where = "seed " + seed + ": ";
            simulator
                    .run(scenario)
                    .violations()
                    .forEach((property, witness) -> broken.putIfAbsent(property.name(), where + witness));
        }
        return broken;
    }

    /** Asserts that it finds nothing in the real code, and its property broken in the mutant. */
    @Override
    public void catches(ClassLoader mutated) throws ReflectiveOperationException {
        assertEquals(Map.of(), get(), "the real code, in " + this);
        Map<?, ?> broken = (Map<?, ?>) copyInto(mutated).get();
        assertTrue(broken.containsKey(quarry), this + " found only " + broken);
assertTrue(broken.get(quarry).toString().contains(symptom), this + " found " + broken.get(quarry));
    }

    private Supplier<?> copyInto(ClassLoader loader) throws ReflectiveOperationException {
        return (Supplier<?>) loader.loadClass(Hunt.class.getName())
                .getConstructors()[0]
                .newInstance(quarry, algorithm, signed, n, adversary, seeds, symptom);
    }
}
