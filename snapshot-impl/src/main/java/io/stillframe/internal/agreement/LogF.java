package io.stillframe.internal.agreement;

import io.stillframe.agreement.Lattice;
import io.stillframe.internal.gradecast.Admission;
import io.stillframe.internal.gradecast.Claim;
import io.stillframe.internal.gradecast.Gradecasts;
import io.stillframe.internal.gradecast.Grades;
import io.stillframe.internal.gradecast.Message;
import io.stillframe.internal.gradecast.Round;
import io.stillframe.internal.gradecast.Tagged;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Figure 5: halve each group by how many values its members know of. A group's label is its threshold: a member that
 * sees more becomes a master. Members start at most f values apart, and each level halves that range.
 */
final class LogF<T> extends Figure<T> {
    private final int levels;

    /** The values that may be sent under each label. */
    private Map<Integer, Set<Tagged<T>>> safe = Map.of();

    private Set<Tagged<T>> values = Set.of();
    private int label;

    LogF(Lattice<T> lattice, Gradecasts<T> gradecast, int n, int f, T proposal) {
        super(lattice, gradecast, proposal);
        this.levels = PaperBounds.log(f);
        this.label = n - step(0);
    }

    /** Lines 1 to 6. */
    @Override
    Round<T> start() {
        return gradecast.values(0, proposal, (leader, claim) -> true, grades -> {
            safe = Map.of(label, Claim.heldBy(0, grades.one()));
            values = Claim.heldBy(0, grades.two());
            return level(1);
        });
    }

    private Round<T> level(int r) {
        if (r > levels) {
            decide(join(values)); // line 26
            return halt();
        }
        Admission<T> admission = (leader, claim) -> safeFor(claim.group()).contains(claim.tagged());
        return gradecast.sets(r, Claim.all(label, values), admission, (grades, traces) -> { // line 9
            Message<T> report = new Message<>(List.copyOf(grades.two()), traces.evidence()); // line 15
            return new Round<>(report, reports -> {
                updateSafe(r, grades, traces.found().apply(reports));
                classify(r, grades, reports);
                return level(r + 1);
            });
        });
    }

    /**
     * Line 14, with traces in place of grade 1. A master relies on values that only it may have graded 1: unless all
     * correct members find those safe, it loses them at the next level and falls out of its group's range.
     */
    private void updateSafe(int r, Grades<T> grades, Set<Claim<T>> traced) {
        Map<Integer, Set<Tagged<T>>> next = new HashMap<>();
        traced.stream().map(Claim::group).distinct().forEach(k -> {
            next.put(k + step(r), union(safeFor(k), Claim.heldBy(k, traced)));
            next.put(k - step(r), Claim.heldBy(k, grades.two()));
        });
        safe = next;
    }

    /** Lines 17 to 21. */
    private void classify(int r, Grades<T> grades, List<Message<T>> reports) {
        Set<Tagged<T>> u1 = Claim.heldBy(label, grades.one());
        Set<Tagged<T>> known = new HashSet<>();
        for (Message<T> report : reports) {
            Set<Tagged<T>> reported = Claim.heldBy(label, report.claims());
            if (u1.containsAll(reported)) {
                known.addAll(reported);
            }
        }
        boolean master = known.size() > label;
        values = master ? u1 : Claim.heldBy(label, grades.two());
        label += master ? step(r) : -step(r);
    }

    /** The paper's f / 2^(r + 1), with f rounded up to a power of two. No label is used after the last level. */
    private int step(int r) {
        return (1 << levels) >> (r + 1);
    }

    private Set<Tagged<T>> safeFor(int k) {
        return safe.getOrDefault(k, Set.of());
    }
}
