package io.stillframe.internal.agreement.simulator;

import io.stillframe.internal.json.Spelling;

/** What the correct members propose. Values are sets of atoms. */
public enum Inputs {
    /** An atom each. */
    DISTINCT,
    /** All the same atom. */
    EQUAL,
    /** Sets that contain one another. */
    CHAIN,
    /** Atoms of a lattice of height 1 to 3, which the liars cannot leave either. */
    SHALLOW;

    /** Consecutive seeds cycle through the kinds. */
    public static Inputs of(long seed) {
        return values()[Math.floorMod(seed, values().length)];
    }

    @Override
    public String toString() {
        return Spelling.of(this);
    }
}
