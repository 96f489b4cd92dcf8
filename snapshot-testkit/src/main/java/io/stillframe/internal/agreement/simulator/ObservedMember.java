package io.stillframe.internal.agreement.simulator;

import io.stillframe.agreement.Lattice;
import io.stillframe.internal.agreement.Agreement;
import io.stillframe.internal.agreement.Agreements;
import io.stillframe.internal.gradecast.Admission;
import io.stillframe.internal.gradecast.Claim;
import io.stillframe.internal.gradecast.Gradecasts;
import io.stillframe.internal.gradecast.Grades;
import io.stillframe.internal.gradecast.Message;
import io.stillframe.internal.gradecast.Round;
import io.stillframe.internal.gradecast.Traces;
import java.util.List;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A member that runs the real algorithm, and exposes its gradecasts to the liars and the property checker. */
final class ObservedMember implements Gradecasts<Atoms> {
    final int id;
    final Atoms proposal;
    final Agreement<Atoms> agreement;
    private final Gradecasts<Atoms> real;

    // The gradecast that began last.
    int iteration;
    boolean sets;
    List<Claim<Atoms>> led = List.of();
    Admission<Atoms> admission = (leader, claim) -> false;
    int age;

    /** The grades of the gradecast that ended last. */
    Grades<Atoms> grades = new Grades<>(Set.of(), Set.of());

    int decidedIn;

    ObservedMember(AgreementScenario scenario, Lattice<Atoms> lattice, Keyring keyring, int id, Atoms proposal) {
        int n = scenario.n();
        int f = scenario.f();
        this.id = id;
        this.proposal = proposal;
        this.real = scenario.signed() ? Gradecasts.signed(n, f, id, keyring.signer(id)) : Gradecasts.plain(n, f);
        this.agreement = Agreements.over(this, scenario.algorithm(), lattice, n, f, id, proposal);
    }

    void close(int round, List<@Nullable Message<Atoms>> heard) {
        age++;
        agreement.close(heard);
        if (decidedIn == 0 && agreement.decided()) {
            decidedIn = round;
        }
    }

    int grade(Claim<Atoms> claim) {
        return grades.two().contains(claim) ? 2 : grades.one().contains(claim) ? 1 : 0;
    }

    @Override
    public Round<Atoms> values(
            int iteration, Atoms mine, Admission<Atoms> admission, Function<Grades<Atoms>, Round<Atoms>> then) {
        begin(iteration, false, List.of(Claim.of(id, mine)), admission);
        return real.values(iteration, mine, admission, result -> {
            grades = result;
            return then.apply(result);
        });
    }

    @Override
    public Round<Atoms> sets(
            int iteration,
            List<Claim<Atoms>> mine,
            Admission<Atoms> admission,
            BiFunction<Grades<Atoms>, Traces<Atoms>, Round<Atoms>> then) {
        begin(iteration, true, mine, admission);
        return real.sets(iteration, mine, admission, (result, traces) -> {
            grades = result;
            return then.apply(result, traces);
        });
    }

    private void begin(int iteration, boolean sets, List<Claim<Atoms>> led, Admission<Atoms> admission) {
        this.iteration = iteration;
        this.sets = sets;
        this.led = led;
        this.admission = admission;
        this.age = 0;
    }
}
