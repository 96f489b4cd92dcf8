package io.stillframe.internal.agreement;

import io.stillframe.agreement.Algorithm;
import io.stillframe.agreement.Lattice;
import io.stillframe.internal.gradecast.Gradecasts;
import io.stillframe.internal.gradecast.Message;
import io.stillframe.internal.gradecast.StatementSigner;

/** Starts one member's part in an agreement. */
public final class Agreements {
    private Agreements() {}

    /** Without signatures, for f &lt; n/3. */
    public static <T> Agreement<T> plain(Algorithm algorithm, Lattice<T> lattice, int n, int f, int me, T proposal) {
        return over(Gradecasts.plain(n, f), algorithm, lattice, n, f, me, proposal);
    }

    /** With signatures, for f &lt; n/2. */
    public static <T> Agreement<T> signed(
            Algorithm algorithm, Lattice<T> lattice, int n, int f, int me, T proposal, StatementSigner<T> signer) {
        return over(Gradecasts.signed(n, f, me, signer), algorithm, lattice, n, f, me, proposal);
    }

    /** What every plain algorithm sends in round 1. */
    public static <T> Message<T> opening(T proposal) {
        return Message.lead(proposal);
    }

    /** The rounds after which a plain algorithm has halted, whatever it heard. */
    public static int maxRounds(Algorithm algorithm, int n, int f) {
        return PaperBounds.rounds(algorithm, false, n, f, Integer.MAX_VALUE);
    }

    /** Over any gradecast, such as one that a simulator watches. */
    public static <T> Agreement<T> over(
            Gradecasts<T> gradecast, Algorithm algorithm, Lattice<T> lattice, int n, int f, int me, T proposal) {
        return switch (algorithm) {
            case SQRT_F -> new SqrtF<>(lattice, gradecast, n, f, proposal);
            case LOG_N -> new LogN<>(lattice, gradecast, n, me, proposal);
            case LOG_F -> new LogF<>(lattice, gradecast, n, f, proposal);
        };
    }
}
