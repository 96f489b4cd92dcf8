package io.stillframe.internal.rogue;

import static io.stillframe.internal.rogue.Tactic.DECOYS;
import static io.stillframe.internal.rogue.Tactic.DRIP;
import static io.stillframe.internal.rogue.Tactic.DRIPPED_DECOYS;
import static io.stillframe.internal.rogue.Tactic.FOR_ONE;
import static io.stillframe.internal.rogue.Tactic.FOR_SOME;
import static io.stillframe.internal.rogue.Tactic.NO_STUBS;
import static io.stillframe.internal.rogue.Tactic.NO_WAIT;
import static io.stillframe.internal.rogue.Tactic.OLD_STATES;
import static io.stillframe.internal.rogue.Tactic.PIN;
import static io.stillframe.internal.rogue.Tactic.SILENT;
import static io.stillframe.internal.rogue.Tactic.SILENT_ONCE_ADMITTED;
import static io.stillframe.internal.rogue.Tactic.UNTIL_HELD;

import io.stillframe.internal.shares.Budgets;
import io.stillframe.internal.state.MemberState;
import java.util.ArrayList;
import java.util.List;

/** The plans of {@code hoard}, {@code bloat} and {@code churn}. Each size is next to one of the {@link Budgets}. */
final class StatePlans {
    private final Budgets budgets;
    private final StateShapes shapes;
    private final List<PlannedState> steps = new ArrayList<>();

    StatePlans(RogueContext context) {
        this.budgets = context.budgets;
        this.shapes = new StateShapes(context);
    }

    /** Tries to leave some victims far behind the others, and then to make the quorum need them. */
    List<PlannedState> hoard() {
        int value = shapes.largeValue();
        MemberState tooLargeForRound = shapes.over(budgets.roundFetch(), value, 1);
        MemberState tooLargeForSync = shapes.over(budgets.largeChange(), value, 2);
        MemberState full = shapes.fill(MemberState.EMPTY, value, 3);
        List<List<Tactic>> ways = List.of(
                List.of(FOR_SOME, DECOYS, SILENT_ONCE_ADMITTED),
                List.of(FOR_ONE, SILENT),
                List.of(FOR_ONE, DECOYS),
                List.of(FOR_SOME, DRIPPED_DECOYS, SILENT_ONCE_ADMITTED));
        for (List<Tactic> way : ways) {
            Tactic[] tactics = way.toArray(Tactic[]::new);
            add(tooLargeForRound, tactics);
            // Leads one victim away in steps that it may each admit without asking the others.
            MemberState grown = tooLargeForRound;
            for (char letter = 't'; letter <= 'w'; letter++) {
                grown = shapes.addUnder(grown, letter, budgets.window(), value, 1);
                add(grown, FOR_ONE);
            }
            add(shapes.addUnder(grown, 'x', budgets.roundFetch(), value, 1), tactics);
            add(tooLargeForSync, tactics);
            add(full, tactics);
        }
        return steps;
    }

    /** Stays at a full quota of the smallest segments, and fills every place that can keep another state alive. */
    List<PlannedState> bloat() {
        MemberState combs = shapes.combs();
        long windowsOfHistory = budgets.history() / budgets.window();
        for (int version = 1; version <= 2; version++) {
            MemberState full = shapes.fill(combs, 1, version);
            MemberState changed = shapes.withCombEnds(full, 2);
            add(full, PIN);
            alternate(windowsOfHistory, changed, full, PIN);
            // These come faster than they can be admitted, so they stay as candidates.
            alternate(2 * windowsOfHistory, changed, full, PIN, FOR_ONE, NO_WAIT);
            add(changed, PIN, FOR_ONE);
            add(full, PIN, NO_STUBS, UNTIL_HELD);
            add(changed, PIN, NO_STUBS, FOR_ONE, DECOYS);
        }
        return steps;
    }

    /** Makes the victims build, delete and build again, with each size that they treat differently. */
    List<PlannedState> churn() {
        MemberState combs = shapes.combs();
        for (int value : List.of(1, shapes.largeValue())) {
            MemberState forRound = shapes.under(budgets.roundFetch(), value, 1);
            alternate(8, shapes.under(budgets.window(), value, 1), MemberState.EMPTY);
            alternate(2, shapes.under(budgets.largeChange(), value, 1), MemberState.EMPTY);
            alternate(3, forRound, MemberState.EMPTY, OLD_STATES);
            // As a correct member would send the largest batches, but with versions that go back.
            alternate(2, shapes.under(4 * budgets.window(), value, 2), shapes.under(4 * budgets.window(), value, 1));
            alternate(8, combs, shapes.withCombEnds(combs, 2), OLD_STATES);
            alternate(1, shapes.over(budgets.largeChange(), value, 1), MemberState.EMPTY);
            alternate(2, forRound, shapes.under(budgets.roundFetch() - budgets.smallChange(), value, 1), NO_STUBS);
            add(shapes.under(budgets.window(), value, 2), DRIP);
            add(MemberState.EMPTY);
        }
        return steps;
    }

    private void alternate(long times, MemberState first, MemberState second, Tactic... tactics) {
        for (int i = 0; i < times; i++) {
            add(first, tactics);
            add(second, tactics);
        }
    }

    private void add(MemberState state, Tactic... tactics) {
        steps.add(PlannedState.of(state, tactics));
    }
}
