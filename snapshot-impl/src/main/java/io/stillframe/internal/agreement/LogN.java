package io.stillframe.internal.agreement;

import io.stillframe.agreement.Lattice;
import io.stillframe.internal.gradecast.Claim;
import io.stillframe.internal.gradecast.Gradecasts;
import io.stillframe.internal.gradecast.Round;
import io.stillframe.internal.gradecast.Tagged;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/**
 * Figure 4: halve each group by member number. The slaves, its lower half, gradecast what they hold and from then on
 * may only use what had grade 2; the masters take what had grade 1, so they stay above every slave.
 */
final class LogN<T> extends Figure<T> {
    /** The members from {@code first} up to {@code end}, and the values that they may send. One alone is a master. */
    private record Group<T>(int first, int end, Set<Tagged<T>> safe) {
        int firstMaster() {
            return (first + end) / 2;
        }
    }

    private final int n;
    private final int me;
    /** Each member's group. */
    private final List<Group<T>> groups = new ArrayList<>();

    private Set<Tagged<T>> values = Set.of();

    LogN(Lattice<T> lattice, Gradecasts<T> gradecast, int n, int me, T proposal) {
        super(lattice, gradecast, proposal);
        this.n = n;
        this.me = me;
    }

    /** Lines 1 to 5. Starting from all that has grade 2 puts every correct proposal into every decision. */
    @Override
    Round<T> start() {
        return gradecast.values(0, proposal, (leader, claim) -> true, grades -> {
            groups.addAll(Collections.nCopies(n, new Group<>(0, n, Claim.heldBy(0, grades.one()))));
            values = Claim.heldBy(0, grades.two());
            return level(1);
        });
    }

    private Round<T> level(int r) {
        if (r > PaperBounds.log(n)) {
            decide(join(values)); // line 23
            return halt();
        }
        List<Claim<T>> mine = isSlave(me) ? Claim.all(groups.get(me).first(), values) : List.of(); // line 9
        return gradecast.sets(r, mine, this::admits, (grades, traces) -> {
            for (int first = 0; first < n; ) {
                Group<T> group = groups.get(first);
                split(group, Claim.heldBy(first, grades.one()), Claim.heldBy(first, grades.two()));
                first = group.end();
            }
            return level(r + 1);
        });
    }

    private boolean admits(int leader, Claim<T> claim) {
        Group<T> group = groups.get(leader);
        return isSlave(leader) && claim.group() == group.first() && group.safe().contains(claim.tagged());
    }

    /** Lines 16 to 19. A master keeps what it had. */
    private void split(Group<T> group, Set<Tagged<T>> u1, Set<Tagged<T>> u2) {
        if (groups.get(me).first() == group.first()) {
            values = isSlave(me) ? u2 : union(values, u1);
        }
        Group<T> slaves = new Group<>(group.first(), group.firstMaster(), u2);
        Group<T> masters = new Group<>(group.firstMaster(), group.end(), union(group.safe(), u1));
        for (int member = group.first(); member < group.end(); member++) {
            groups.set(member, member < group.firstMaster() ? slaves : masters);
        }
    }

    private boolean isSlave(int member) {
        return member < groups.get(member).firstMaster();
    }
}
