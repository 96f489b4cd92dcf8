package io.stillframe.internal.agreement;

import io.stillframe.agreement.Algorithm;

/** The paper's bounds, with logarithms and roots rounded up. */
public final class PaperBounds {
    private static final int MAX_MEMBERS = 128;
    /** Certificates grow as n cubed, and above this they could need more than half of a frame. */
    private static final int MAX_SIGNING_MEMBERS = 48;

    private PaperBounds() {}

    /** Throws {@link IllegalArgumentException} unless n members can agree despite f liars. */
    public static void check(int n, int f, boolean signed) {
        String kind = signed ? "with signatures" : "without signatures";
        int most = signed ? MAX_SIGNING_MEMBERS : MAX_MEMBERS;
        if (n < 1 || n > most) {
            throw new IllegalArgumentException("an agreement " + kind + " has 1 to " + most + " members, not " + n);
        }
        if (f < 0 || f > tolerated(n, signed)) {
            throw new IllegalArgumentException(kind + " (f < n/" + (signed ? 2 : 3) + "), " + n
                    + " members tolerate 0 to " + tolerated(n, signed) + " faulty ones, not " + f);
        }
    }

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
