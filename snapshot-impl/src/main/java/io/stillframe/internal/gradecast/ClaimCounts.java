package io.stillframe.internal.gradecast;

import java.util.BitSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** How many members made each claim in one round. A member that repeats itself counts once. */
final class ClaimCounts<T> {
    private final Map<Claim<T>, BitSet> senders = new LinkedHashMap<>();

    ClaimCounts(List<Message<T>> heard) {
        for (int sender = 0; sender < heard.size(); sender++) {
            for (Claim<T> claim : heard.get(sender).claims()) {
                senders.computeIfAbsent(claim, first -> new BitSet()).set(sender);
            }
        }
    }

    Set<Claim<T>> atLeast(int threshold) {
        Set<Claim<T>> claims = new LinkedHashSet<>();
        senders.forEach((claim, members) -> {
            if (members.cardinality() >= threshold) {
                claims.add(claim);
            }
        });
        return claims;
    }
}
