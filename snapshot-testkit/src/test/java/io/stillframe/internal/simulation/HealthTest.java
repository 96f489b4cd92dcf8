package io.stillframe.internal.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.epoch.Status;
import io.stillframe.internal.packets.Announcement;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.packets.Terms;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.rogue.Behaviour;
import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Limits;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What members say about each other's health: in their status, their errors and their logs. */
class HealthTest {
    private static final long SECOND = Scheduler.SECOND;
    private final ScriptedCluster scripted = new ScriptedCluster(4);
    private final List<String> log = new ArrayList<>();

    @BeforeEach
    void readMemberZerosLog() {
        scripted.pass(Bounds.START_UP);
        scripted.world.log = (member, line) -> {
            if (member == 0) {
                log.add(line);
            }
        };
    }

    private Status.Health health(int at, int of) {
        return scripted.status(at).peers().get(of).health();
    }

    @Test
    void aFullDiskShowsEverywhereAndInTheErrorOfTheNextLoss() {
        assertEquals(1, scripted.status(0).canLose());
        scripted.host(2).disk.failing(true);
        scripted.write(0, "x", "1");
        scripted.pass(SECOND);
        for (int member = 0; member < 4; member++) {
            assertEquals(Status.Health.DISK_FAILING, health(member, 2));
            assertEquals(0, scripted.status(member).canLose());
        }
        scripted.host(3).crash();
        assertEquals(
                "no quorum of 3 of the 4 members within 5000 ms: member 2 has a disk that refuses writes; member 3 is down or cannot be reached",
                scripted.failure(scripted.startWrite(0, "x", "2")).getMessage());
        assertEquals(-1, scripted.status(0).canLose());
        scripted.host(2).disk.failing(false);
        scripted.pass(5 * SECOND);
        assertEquals(
                List.of(
                        "member 2 has a disk that refuses writes, so it does not count towards the quorum",
                        "there is no quorum of 3 members: member 2 has a disk that refuses writes; member 3 is down or cannot be reached",
                        "the quorum is back",
                        "member 2 counts towards the quorum again"),
                log);
    }

    @Test
    void aDiskWithNoSpaceLeftShowsBeforeAnyWriteFails() {
        scripted.host(1).member().setDiskWarning("no space is left");
        scripted.pass(SECOND);
        assertEquals(Status.Health.DISK_FAILING, health(0, 1));
        assertEquals("no space is left", scripted.status(1).diskError());
    }

    @Test
    void aDiskThatHangsShows() {
        scripted.host(1).disk.syncsWithin(60 * SECOND);
        scripted.write(0, "x", "1");
        scripted.pass(5 * SECOND);
        assertEquals(Status.Health.DISK_STALLED, health(0, 1));
    }

    @Test
    void aRecoveringMemberShowsUntilItHasRecovered() {
        scripted.host(3).crash();
        scripted.world.loseDisk(scripted.host(2));
        scripted.host(2).start();
        scripted.pass(2 * SECOND);
        assertEquals(Status.Health.RECOVERING, health(0, 2));
        assertTrue(scripted.failure(scripted.host(2).scan()).getMessage().contains("member 2 is recovering"));
        scripted.host(3).start();
        scripted.pass(5 * SECOND);
        assertEquals(1, scripted.status(0).canLose());
        assertTrue(log.contains("member 2 counts towards the quorum again"), log::toString);
    }

    @Test
    void aMemberThatKeepsChangingCannotFillTheLog() {
        for (int i = 0; i < 30; i++) {
            scripted.host(1).member().setDiskWarning(i % 2 == 0 ? "full" : null);
            scripted.pass(2 * SECOND);
        }
        assertTrue(log.size() >= 2 && log.size() <= 2 * (60 * SECOND / Bounds.WARNING_INTERVAL), log::toString);
    }

    @Test
    void aDifferenceInTheClusterFileIsNamed() {
        Cluster own = scripted.world.cluster;
        Cluster other = new Cluster(own.id(), own.keys(), own.f(), Algorithm.SQRT_F, new Limits(2048, 8, 1000));
        scripted.host(3).crash();
        List<Packet> sent = scripted.eavesdrop();
        scripted.pass(3 * SECOND);
        assertTrue(sent.contains(Terms.of(own)));
        scripted.world.deliver(
                3,
                0,
                other.termsFrames(3, SimulatedCluster.identity(3))
                        .seal(0, Terms.of(other).toBytes()));
        scripted.pass(SECOND);
        String cause =
                "member 3 has another cluster.json (algorithm is sqrt-f there and log-f here, stateBytes is 1000 there and 262144 here)";
        assertEquals(Status.Health.INCOMPATIBLE, health(0, 3));
        assertEquals(List.of(cause), scripted.status(0).causes());
        assertEquals(List.of(cause + ", so it does not count towards the quorum"), log);
    }

    @Test
    void aProvedLieIsLoggedOnce() {
        ScriptedCluster withLiar = new ScriptedCluster(4, Map.of(3, Behaviour.EQUIVOCATE));
        Set<String> lines = new HashSet<>();
        withLiar.world.log = (member, line) -> assertTrue(
                !line.contains("has lied") || lines.add(member + line.substring(0, line.indexOf(':'))), line);
        withLiar.pass(12 * SECOND);
        assertTrue(lines.stream().anyMatch(line -> line.endsWith("member 3 has lied")), lines::toString);
    }

    @Test
    void aMemberThatHearsNobodyDoesNotCount() {
        scripted.world.network.cut((from, to) -> to == 3);
        scripted.pass(3 * SECOND);
        assertEquals(
                List.of("member 3 does not hear member 0"), scripted.status(0).causes());
    }

    @Test
    void aLiarCannotMakeACorrectMemberUnready() {
        ScriptedLiar liar = new ScriptedLiar(scripted, 3);
        liar.serve(1, 2);
        for (int timestamp = 1; timestamp < 200; timestamp++) {
            Stamped state = liar.sign(timestamp, 1);
            liar.announce(state, Announcement.Stage.ADMITTED, 0);
            liar.name(state, RoundMessage.COLLECT, 1);
            liar.name(state, RoundMessage.COLLECT, 2);
            for (int i = 0; i < 10; i++) {
                scripted.pass(Scheduler.MILLISECOND);
                assertNull(scripted.status(0).peers().get(0).cause());
            }
        }
    }

    @Test
    void aLongCatchUpShows() {
        scripted.host(0).crash();
        for (int batch = 0; batch < 10; batch++) {
            int first = 20 * batch;
            scripted.await(scripted.host(1)
                    .write(IntStream.range(first, first + 20)
                            .mapToObj(
                                    i -> new Change("big" + i, "2".repeat(1000).getBytes(UTF_8), Change.ANY_VERSION))
                            .toList()));
        }
        scripted.world.network.impair(
                (from, to, delay, arrive) -> arrive.accept(from == 0 || to == 0 ? ScriptedCluster.DELTA : delay));
        scripted.host(0).start();
        assertTrue(scripted.world.scheduler.runUntil(() -> health(2, 0) == Status.Health.CATCHING_UP, 10 * SECOND));
        assertTrue(scripted.world.scheduler.runUntil(() -> scripted.status(2).canLose() == 1, 30 * SECOND));
    }
}
