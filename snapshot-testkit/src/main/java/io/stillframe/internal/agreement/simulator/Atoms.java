package io.stillframe.internal.agreement.simulator;

import io.stillframe.agreement.Lattice;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.math.BigInteger;
import java.util.StringJoiner;

/** A set of atoms: the simulator's values. Those below n are the members' own, and the liars invent the rest. */
record Atoms(BigInteger bits) {
    static final Atoms NONE = new Atoms(BigInteger.ZERO);

    /** Their lattice, which declares a height. */
    record Union(int height) implements Lattice<Atoms> {
        @Override
        public Atoms join(Atoms a, Atoms b) {
            return a.with(b);
        }
    }

    static Atoms of(int atom) {
        return new Atoms(BigInteger.ONE.shiftLeft(atom));
    }

    static Atoms upTo(int atom) {
        return new Atoms(BigInteger.TWO.shiftLeft(atom).subtract(BigInteger.ONE));
    }

    static Atoms read(Reader in) {
        return new Atoms(new BigInteger(in.sized(in.remaining())));
    }

    static void write(Writer out, Atoms atoms) {
        out.sized(atoms.bytes());
    }

    byte[] bytes() {
        return bits.toByteArray();
    }

    Atoms with(Atoms other) {
        return new Atoms(bits.or(other.bits));
    }

    int countOutside(Atoms other) {
        return bits.andNot(other.bits).bitCount();
    }

    boolean within(Atoms other) {
        return countOutside(other) == 0;
    }

    /** Such as {@code {0-2 5 x1}}, where x marks an atom that a liar invented. */
    String show(int n) {
        StringJoiner text = new StringJoiner(" ", "{", "}");
        for (int atom = 0; atom < bits.bitLength(); atom++) {
            if (bits.testBit(atom)) {
                int first = atom;
                while (atom + 1 < n && bits.testBit(atom + 1)) {
                    atom++;
                }
                text.add(atom >= n ? "x" + (atom - n) : first == atom ? "" + atom : first + "-" + atom);
            }
        }
        return text.toString();
    }
}
