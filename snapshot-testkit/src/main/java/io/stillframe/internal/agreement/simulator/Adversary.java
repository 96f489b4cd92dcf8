package io.stillframe.internal.agreement.simulator;

import io.stillframe.internal.json.Spelling;
import java.util.Locale;
import java.util.function.Function;

/** The ways in which the simulator's faulty members behave. */
public enum Adversary {
    /** Sends nothing. */
    SILENT(board -> new Steering(board, Tactics::none)),
    /** Follows the algorithm, and stops halfway through sending a round. */
    CRASH(Crashing::new),
    /** Tells each of two camps its own story. */
    EQUIVOCATE(board -> new Steering(board, Tactics::equivocate)),
    /** Has some members grade 2 and the rest 1. */
    SPLIT_2_1(board -> new Steering(board, Tactics::splitHigh)),
    /** Has some members grade 1 and the rest 0. */
    SPLIT_1_0(board -> new Steering(board, Tactics::splitLow)),
    /** Behaves at first, then pushes new values under its own name and those of correct members. */
    INJECT(board -> new Steering(board, Tactics::inject)),
    /** Claims to be in every group at once. */
    LABELS(board -> new Steering(board, Tactics::lieAboutLabels)),
    /** Makes masters with values that only some find safe, then takes those values away again. */
    INFLATE(board -> new Steering(board, Tactics.inflateUntil(1 + board.random.nextInt(3)))),
    /** Spends one member in each iteration on keeping a value hidden. */
    ATTRITION(board -> new Steering(board, Attrition.oneByOne(board))),
    /** Hides as many values as it can afford, and reveals one in each iteration. */
    STAIRCASE(board -> new Steering(board, Attrition.staircase(board))),
    /** Sends messages and signatures from other rounds and other instances. */
    REPLAY(Replaying::new),
    /** Chooses anew for each value in each gradecast, at and around the thresholds. */
    RANDOM(board -> new Steering(board, Tactics::random));

    @SuppressWarnings("ImmutableEnumChecker") // A constructor, which holds nothing.
    final Function<Board, Liars> recruit;

    Adversary(Function<Board, Liars> recruit) {
        this.recruit = recruit;
    }

    @Override
    public String toString() {
        return Spelling.of(this);
    }
}
