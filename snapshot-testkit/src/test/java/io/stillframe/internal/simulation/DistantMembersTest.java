package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.MILLISECOND;
import static io.stillframe.internal.simulation.Scheduler.SECOND;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.LongSummaryStatistics;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** How many round trips an operation takes, in simulated time, with 40 ms between the members. */
class DistantMembersTest {
    private static final long ROUND_TRIP = 40 * MILLISECOND;

    private final ScriptedCluster scripted = new ScriptedCluster(4);
    private final SplittableRandom random = new SplittableRandom(1);
    private final LongSummaryStatistics times = new LongSummaryStatistics();

    @BeforeEach
    void moveApart() {
        scripted.world.hosts.forEach(host -> host.disk.syncsWithin(MILLISECOND / 2));
        scripted.world.network.impair((from, to, delay, arrive) -> arrive.accept(ROUND_TRIP / 2));
    }

    @ParameterizedTest
    @CsvSource({
        // Clients that come back at once catch the next epoch.
        "true, 2, 4, 1.3",
        "false, 2, 4, 1.3",
        // Others wait for half an epoch, on average. A simulated epoch of writes has 4 ms of work.
        "true, 80, 4, 1.8",
        "false, 80, 4, 1.67",
        // A rare operation is an offer.
        "true, 3000, 1, 1.35",
        "false, 3000, 1, 1.35"
    })
    void withClientsAtEveryMember(boolean writes, int longestPause, int clients, double roundTrips) {
        for (int client = 0; client < 4 * clients; client++) {
            repeat(client % 4, writes, longestPause * MILLISECOND);
        }
        scripted.pass(20 * SECOND);

        assertTrue(times.getCount() > 30 && times.getAverage() < roundTrips * ROUND_TRIP, times.toString());
    }

    @Test
    void aLoneWriterMostlyTakesOneRoundTrip() {
        repeat(0, true, MILLISECOND);
        scripted.pass(5 * SECOND);

        assertTrue(times.getCount() > 30 && times.getAverage() < 1.2 * ROUND_TRIP, times.toString());
    }

    private void repeat(int member, boolean writes, long longestPause) {
        Scheduler scheduler = scripted.world.scheduler;
        scheduler.schedule(random.nextLong(longestPause), () -> {
            long began = scheduler.now();
            CompletableFuture<?> answer = writes
                    ? scripted.startWrite(member, "x", "1")
                    : scripted.host(member).scan();
            var unused = answer.whenComplete((result, failure) -> {
                times.accept(scheduler.now() - began);
                repeat(member, writes, longestPause);
            });
        });
    }
}
