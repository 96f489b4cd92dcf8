package io.stillframe.internal.gradecast;

import java.util.List;
import java.util.function.BiFunction;
import java.util.function.Function;

/**
 * The two primitives that the algorithms are written over, as one member runs them. Each returns its first round, and
 * after its last goes on with {@code then}. No two calls in one agreement may name the same iteration.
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
    static <T> Gradecasts<T> signed(int n, int f, int me, Notary<T> notary) {
        return new Gradecasts<>() {
            @Override
            public Round<T> values(int iteration, T mine, Admission<T> admission, Function<Grades<T>, Round<T>> then) {
                Ballot<T> ballot = new Ballot<>(n - f, iteration, notary, (grades, traces) -> then.apply(grades));
                return new SignedGradecast<>(iteration, notary, admission, ballot).lead(Claim.of(me, mine));
            }

            /** The elements of a set are no rivals, so there is nothing to forward and no leader's signature. */
            @Override
            public Round<T> sets(
                    int iteration,
                    List<Claim<T>> mine,
                    Admission<T> admission,
                    BiFunction<Grades<T>, Traces<T>, Round<T>> then) {
                Ballot<T> ballot = new Ballot<>(n - f, iteration, notary, then);
                return new Round<>(Message.of(mine), leads -> ballot.vote(admission.filter(leads)));
            }
        };
    }
}
