package io.stillframe.internal.gradecast;

import java.util.List;
import java.util.function.BiFunction;

/** Figure 3: each member sends a set of values, and all grade each element in three rounds. */
record SetGradecast<T>(int n, int f, Admission<T> admission, BiFunction<Grades<T>, Traces<T>, Round<T>> then) {
    /** Round 1: the leader sends its set. */
    Round<T> lead(List<Claim<T>> claims) {
        return new Round<>(Message.of(claims), this::echo);
    }

    /** Round 2: repeat what is safe for the leader that sent it. This is the only place where anything is filtered. */
    private Round<T> echo(List<Message<T>> leads) {
        return new Round<>(Message.of(admission.filter(leads)), this::confirm);
    }

    /** Round 3: confirm what n - f members echoed. */
    private Round<T> confirm(List<Message<T>> echoes) {
        ClaimCounts<T> echoed = new ClaimCounts<>(echoes);
        return new Round<>(Message.of(echoed.atLeast(n - f)), confirmations -> grade(echoed, confirmations));
    }

    private Round<T> grade(ClaimCounts<T> echoed, List<Message<T>> confirmations) {
        ClaimCounts<T> confirmed = new ClaimCounts<>(confirmations);
        Grades<T> grades = new Grades<>(confirmed.atLeast(f + 1), confirmed.atLeast(n - f));
        // Any grade 1 needs n - f echoes, and f + 1 of those came from correct members, who told everyone.
        return then.apply(grades, new Traces<>(List.of(), later -> echoed.atLeast(f + 1)));
    }
}
