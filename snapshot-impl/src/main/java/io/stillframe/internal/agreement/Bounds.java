package io.stillframe.internal.agreement;

import io.stillframe.agreement.Algorithm;

/** The paper's bounds, with logarithms and roots rounded up. */
public final class Bounds {
    private Bounds() {}

    /** The most liars that n members tolerate. */
    public static int tolerated(int n, boolean signed) {
        return (n - 1) / (signed ? 2 : 3);
    }

    /** The rounds within which every correct member halts, on a lattice of the given height. */
    public static int rounds(Algorithm algorithm, boolean signed, int n, int f, int height) {
        int gradecast = signed ? 4 : 3;
        return switch (algorithm) {
            case SQRT_F -> gradecast * iterations(f, height);
            case LOG_N -> gradecast * log(n) + gradecast;
            case LOG_F -> (gradecast + 1) * log(f) + gradecast;
        };
    }

    static int iterations(int f, int height) {
        return Math.min(height, 2 * (int) Math.ceil(Math.sqrt(f))) + 2;
    }

    static int log(int x) {
        return x <= 1 ? 0 : Integer.SIZE - Integer.numberOfLeadingZeros(x - 1);
    }
}
