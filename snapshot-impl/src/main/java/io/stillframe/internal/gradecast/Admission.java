package io.stillframe.internal.gradecast;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** Which claims a member supports when a leader sends them. It never filters what other members say about them. */
@FunctionalInterface
public interface Admission<T> {
    boolean admits(int leader, Claim<T> claim);

    /** Every admitted claim in the leaders' messages, once. */
    default Set<Claim<T>> filter(List<Message<T>> leads) {
        Set<Claim<T>> admitted = new LinkedHashSet<>();
        for (int leader = 0; leader < leads.size(); leader++) {
            for (Claim<T> claim : leads.get(leader).claims()) {
                if (admits(leader, claim)) {
                    admitted.add(claim);
                }
            }
        }
        return admitted;
    }
}
