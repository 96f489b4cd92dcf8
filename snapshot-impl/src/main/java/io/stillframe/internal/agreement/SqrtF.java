package io.stillframe.internal.agreement;

import io.stillframe.agreement.Lattice;
import io.stillframe.internal.gradecast.Admission;
import io.stillframe.internal.gradecast.Claim;
import io.stillframe.internal.gradecast.Gradecasts;
import io.stillframe.internal.gradecast.Grades;
import io.stillframe.internal.gradecast.Round;
import io.stillframe.internal.gradecast.Tagged;
import java.util.BitSet;
import java.util.Collection;
import java.util.List;
import java.util.Set;

/**
 * Figure 2, with early stopping: join what has grade 2 until your value is comparable with all of it. A liar can only
 * delay that by showing a value that nobody grades 2, and then every correct member stops listening to it.
 */
final class SqrtF<T> extends Figure<T> {
    private final int n;
    private final BitSet bad = new BitSet();
    /** The members that were once graded 0 here, and so are bad everywhere. */
    private final BitSet exposed = new BitSet();

    private Set<Tagged<T>> safe = Set.of();
    private T value;
    private int lastIteration;

    SqrtF(Lattice<T> lattice, Gradecasts<T> gradecast, int n, int f, T proposal) {
        super(lattice, gradecast, proposal);
        this.n = n;
        this.value = proposal;
        this.lastIteration = PaperBounds.iterations(f, lattice.height());
    }

    @Override
    Round<T> start() {
        return gradecast.values(1, value, (leader, claim) -> true, grades -> update(1, grades));
    }

    private Round<T> iterate(int r) {
        Admission<T> admission = (leader, claim) -> !bad.get(leader) && inSafeLattice(claim.value());
        return gradecast.values(r, value, admission, grades -> update(r, grades));
    }

    private Round<T> update(int r, Grades<T> grades) {
        Set<Tagged<T>> u1 = Claim.heldBy(0, grades.one());
        Set<Tagged<T>> u2 = Claim.heldBy(0, grades.two());
        bad.or(allBut(u2)); // line 6
        safe = u1; // line 7
        // Lines 8 and 9, but only once, and not before the value includes every correct proposal.
        boolean mayDecide = r > 1 && !decided();
        if (mayDecide && u2.stream().allMatch(u -> lattice.comparable(value, u.value()))) {
            decide(value);
        }
        value = join(u2); // line 11
        lastIteration = Math.min(lastIteration, r + suspects(u1) + 2);
        exposed.or(allBut(u1));
        return r < lastIteration ? iterate(r + 1) : halt(value);
    }

    /** How many members may have shown someone a value that no correct member joined. Each can cost one iteration. */
    private int suspects(Set<Tagged<T>> u1) {
        BitSet suspects =
                allBut(u1.stream().filter(u -> lattice.leq(u.value(), value)).toList());
        suspects.andNot(exposed);
        return suspects.cardinality();
    }

    /**
     * The safe lattice may be exponentially large, but a value is in it iff it is the join of the safe values below.
     */
    private boolean inSafeLattice(T x) {
        List<Tagged<T>> below =
                safe.stream().filter(s -> lattice.leq(s.value(), x)).toList();
        return !below.isEmpty() && join(below).equals(x);
    }

    private BitSet allBut(Collection<Tagged<T>> values) {
        BitSet members = new BitSet(n);
        members.set(0, n);
        values.forEach(u -> members.clear(u.proposer()));
        return members;
    }
}
