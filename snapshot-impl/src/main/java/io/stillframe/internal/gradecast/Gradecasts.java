package io.stillframe.internal.gradecast;

import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * The two primitives that the algorithms are written over, as one member runs them. Each returns its first round, and
 * after its last round continues with {@code then}. No two calls in one agreement may name the same iteration.
 */
public interface Gradecasts<T> {
    /** Every member gradecasts one value. */
    Round<T> values(int iteration, T mine, Admission<T> admission, Function<Grades<T>, Round<T>> then);

    /** Every member gradecasts a set, which may be empty. */
    Round<T> sets(
            int iteration,
            List<Claim<T>> mine,
            Admission<T> admission,
            BiFunction<Grades<T>, Traces<T>, Round<T>> then);

    /** Without signatures, for f &lt; n/3. */
    static <T> Gradecasts<T> plain(int n, int f) {
        return new Gradecasts<>() {
            @Override
            public Round<T> values(int iteration, T mine, Admission<T> admission, Function<Grades<T>, Round<T>> then) {
                return new Gradecast<>(n, f, admission, then).lead(mine);
            }

            @Override
            public Round<T> sets(
                    int iteration,
                    List<Claim<T>> mine,
                    Admission<T> admission,
                    BiFunction<Grades<T>, Traces<T>, Round<T>> then) {
                return new SetGradecast<>(n, f, admission, then).lead(mine);
            }
        };
    }

    /** With signatures, for f &lt; n/2. */
    static <T> Gradecasts<T> signed(int n, int f, int me, StatementSigner<T> signer) {
        return new Gradecasts<>() {
            @Override
            public Round<T> values(int iteration, T mine, Admission<T> admission, Function<Grades<T>, Round<T>> then) {
                SignedVoting<T> voting =
                        new SignedVoting<>(n - f, iteration, signer, (grades, traces) -> then.apply(grades));
                return new SignedGradecast<>(iteration, signer, admission, voting).lead(Claim.of(me, mine));
            }

            /** The elements of a set do not conflict, so there is nothing to forward and no leader's signature. */
            @Override
            public Round<T> sets(
                    int iteration,
                    List<Claim<T>> mine,
                    Admission<T> admission,
                    BiFunction<Grades<T>, Traces<T>, Round<T>> then) {
                SignedVoting<T> voting = new SignedVoting<>(n - f, iteration, signer, then);
                return new Round<>(Message.of(mine), leads -> voting.vote(admission.filter(leads)));
            }
        };
    }
}
