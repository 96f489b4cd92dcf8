package io.stillframe.internal.agreement.simulator;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.agreement.simulator.Steering.Plan;
import io.stillframe.internal.gradecast.Claim;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.Function;

/**
 * Drags out the square-root algorithm. A value stays hidden, in the safe lattice but in nobody's own value, for as long
 * as each iteration spends one liar on giving it grade 1. Revealing it later keeps everyone from deciding once more. So
 * hiding g values and revealing one in each iteration takes 1 + g(g + 1)/2 liars, and delays the decision by g.
 */
final class Attrition {
    private final Deque<Integer> unspent;
    private final Deque<Atoms> hidden = new ArrayDeque<>();
    private final int firstReveal;

    /** Hides one value for as many iterations as it spends liars on. */
    static Function<Board, Plan> oneByOne(Board board) {
        return new Attrition(board, 1, 1 + board.random.nextInt(board.scenario.liars()))::plan;
    }

    /** The longest delay that these liars can afford. */
    static Function<Board, Plan> staircase(Board board) {
        return new Attrition(board, Integer.MAX_VALUE, 1)::plan;
    }

    private Attrition(Board board, int mostHidden, int firstReveal) {
        unspent = new ArrayDeque<>(board.liars);
        for (int g = 1; g <= mostHidden && (g == 1 || g * (g + 1) / 2 < unspent.size()); g++) {
            hidden.add(board.madeUp(board.liars.get(g - 1), 0));
        }
        this.firstReveal = firstReveal;
    }

    private Plan plan(Board board) {
        if (board.scenario.algorithm() != Algorithm.SQRT_F) {
            return Tactics.revealOneEachLevel(board);
        }
        List<Aim> aims = new ArrayList<>();
        boolean reveal = board.turn >= firstReveal && !hidden.isEmpty();
        Atoms shown = reveal ? hidden.remove() : board.running.get(0).led.get(0).value();
        for (Atoms value : hidden) {
            if (!unspent.isEmpty()) {
                aims.add(lead(board, unspent.remove(), value).low(board, board.running));
            }
        }
        // One member is shown at once that all of them lie, so that it has nothing new to count when they are spent.
        List<Member> allButOne = board.some(board.running, board.running.size() - 1);
        for (int liar : unspent) {
            Aim aim = lead(board, liar, shown);
            aims.add(board.turn == 0 ? aim.high(board, allButOne) : aim);
        }
        return new Plan(aims, List.of());
    }

    private static Aim lead(Board board, int liar, Atoms value) {
        return Aim.openly(board, liar, Claim.of(liar, value));
    }
}
