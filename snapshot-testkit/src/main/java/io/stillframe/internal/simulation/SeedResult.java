package io.stillframe.internal.simulation;

import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * How one seed went.
 *
 * @param scenario what the seed drew, in words
 * @param failure the promise that was broken, if one was
 * @param operations how many were answered
 * @param faults how many were started
 * @param slowestInCalm the longest operation of the liveness phase; null if no quorum was bound to answer there, as f rogues and a
 *     recovering member are one too many
 * @param mostQuotasInMemory the most that a correct member kept of one owner's states, as a multiple of the quota
 */
public record SeedResult(
        int members,
        long seed,
        String scenario,
        @Nullable String failure,
        int operations,
        int faults,
        @Nullable Duration slowestInCalm,
        double mostQuotasInMemory) {

    /** The failure, with the command that replays it. */
    public String report() {
        return "Seed " + seed + " fails (" + scenario + ").\n" + failure
                + "\nReplay it with: ./stillframe simulate-service" + " --members " + members + " --seed " + seed
                + " --runs 1 --trace";
    }
}
