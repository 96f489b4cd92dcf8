package io.stillframe.internal.gradecast;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;

/** Figure 1: each member sends one value, and all grade it in three rounds. */
record Gradecast<T>(int n, int f, Admission<T> admission, Function<Grades<T>, Round<T>> then) {
    /** Round 1: the leader sends its value. */
    Round<T> lead(T value) {
        return new Round<>(Message.lead(value), this::echo);
    }

    /** Round 2: repeat what each leader sent. This is the only place where anything is filtered. */
    private Round<T> echo(List<Message<T>> leads) {
        List<Claim<T>> echoes = new ArrayList<>(n);
        for (int leader = 0; leader < n; leader++) {
            List<Claim<T>> sent = leads.get(leader).claims();
            if (sent.size() == 1) {
                Claim<T> claim = Claim.of(leader, sent.get(0).value());
                if (admission.admits(leader, claim)) {
                    echoes.add(claim);
                }
            }
        }
        return new Round<>(Message.of(echoes), this::confirm);
    }

    /** Round 3: confirm what n - f members echoed. Two such sets share a correct member, so a leader gets one value. */
    private Round<T> confirm(List<Message<T>> echoes) {
        return new Round<>(Message.of(new ClaimCounts<>(echoes).atLeast(n - f)), this::grade);
    }

    private Round<T> grade(List<Message<T>> confirmations) {
        ClaimCounts<T> confirmed = new ClaimCounts<>(confirmations);
        return then.apply(new Grades<>(confirmed.atLeast(f + 1), confirmed.atLeast(n - f)));
    }
}
