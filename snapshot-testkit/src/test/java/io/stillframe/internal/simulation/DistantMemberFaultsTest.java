package io.stillframe.internal.simulation;

import static io.stillframe.internal.simulation.Scheduler.MILLISECOND;
import static io.stillframe.internal.simulation.Scheduler.SECOND;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.internal.rounds.Bounds;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Members 0 and 2 have one writer each, member 2 is distant, and member 3 has an ordinary fault. */
class DistantMemberFaultsTest {
    private final ScriptedCluster scripted = new ScriptedCluster(4);

    @ParameterizedTest
    @CsvSource({"10, crash", "10, disk", "22, none", "22, disk", "10, deaf", "10, restarts"})
    void bothAreServedWithoutALeap(int distant, String fault) {
        scripted.world.network.impair(
                (from, to, usual, arrive) -> arrive.accept(from == 2 || to == 2 ? distant * MILLISECOND : usual));
        switch (fault) {
            case "crash" -> scripted.host(3).crash();
            case "disk" -> scripted.host(3).disk.failing(true);
            case "deaf" -> scripted.world.network.cut((from, to) -> to == 3);
            case "restarts" -> restart();
            default -> {}
        }
        scripted.keepWriting(0);
        for (int i = 0; i < 50; i++) {
            long took = scripted.time(() -> scripted.write(2, "x", "1"));
            assertTrue(took < SECOND / 2, "a write took " + took / MILLISECOND + " ms");
        }
        assertTrue(scripted.writesIn(SECOND / 2) > 0);
        assertTrue(scripted.status(0).epoch() < Bounds.LEAP);
    }

    private void restart() {
        scripted.host(3).crash();
        scripted.world.scheduler.schedule(300 * MILLISECOND, scripted.host(3)::start);
        scripted.world.scheduler.schedule(900 * MILLISECOND, this::restart);
    }
}
