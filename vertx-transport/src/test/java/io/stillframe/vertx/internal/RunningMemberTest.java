package io.stillframe.vertx.internal;

import static io.stillframe.agreement.Algorithm.LOG_F;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.Stillframe;
import io.stillframe.Transport;
import io.stillframe.internal.config.Address;
import io.stillframe.internal.config.ClusterFile;
import io.stillframe.internal.config.Setup;
import io.stillframe.internal.config.StartupException;
import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.node.Nodes;
import io.stillframe.internal.ports.FreePorts;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

@Timeout(90)
class RunningMemberTest {
    private static final MemberOptions LONG_DEADLINE =
            MemberOptions.DEFAULT.withSettings(usual -> new Settings(usual.delta(), Duration.ofSeconds(40), false));

    private final List<RunningMember> started = new ArrayList<>();

    @TempDir
    Path dir;

    @AfterEach
    void stop() {
        started.forEach(member -> member.close().join());
    }

    @Test
    void aMemberWhoseDataIsLostComesBackOnlyByRecovering() throws IOException {
        init(4);
        RunningMember loser = start(3, LONG_DEADLINE);
        for (int member = 0; member < 3; member++) {
            start(member, LONG_DEADLINE);
        }
        api(loser).update("stock", 12).join();
        loser.close().join();

        Files.move(loser.directory().data(), dir.resolve("lost"));

        refuses("start with --recover", 3, LONG_DEADLINE);
        assertEquals(List.of(0, 0, 0, 12), stock(start(3, LONG_DEADLINE.withRecover(true))));
    }

    @Test
    void membersTalkOverTlsEachOnOneThread() {
        init(2);
        Set<Thread> threads = ConcurrentHashMap.newKeySet();
        MemberOptions tls = LONG_DEADLINE.withTls(MemberOptions.Tls.ALWAYS);
        RunningMember watched = start(0, tls.withDecorator((bus, cluster, me, key, loop) -> new Tap(bus, threads)));
        RunningMember other = start(1, tls);

        api(other).update("stock", 5).join();

        assertEquals(List.of(0, 5), stock(watched));
        assertEquals(
                List.of("vert.x-eventloop-thread-0"),
                threads.stream().map(Thread::getName).toList());
    }

    @Test
    void oneAddressOffLoopbackTurnsTlsOnUnlessThatIsRefused() throws IOException {
        Address here = new Address("127.0.0.1", FreePorts.row(1));
        Path near = Setup.keygen(dir, 0, here, new Address("localhost", 1));
        Path far = Setup.keygen(dir, 1, new Address("far.invalid", 7500), new Address("localhost", 2));
        Setup.initFrom(dir, List.of(near, far), LOG_F);
        // The other member does not exist, so nothing must be sent to it.
        MemberOptions mute = LONG_DEADLINE.withDecorator((bus, cluster, me, key, loop) -> new Mute());

        RunningMember usual = start(0, mute);
        assertTrue(firstByte(here) != 1);
        usual.close().join();

        start(0, mute.withTls(MemberOptions.Tls.NEVER));
        assertEquals(1, firstByte(here), "an unencrypted heartbeat");
    }

    @Test
    void whatStopsAStartIsNamedAndLeavesTheMemberAbleToStart() throws IOException {
        ClusterFile file = init(1);
        int port = file.member(0).bus().port();
        try (ServerSocket occupant = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            refuses("the bus cannot listen on 127.0.0.1:" + occupant.getLocalPort(), 0, LONG_DEADLINE);
        }
        refuses("will not listen on 0.0.0.0", 0, LONG_DEADLINE.withBusHost("0.0.0.0"));

        RunningMember first = start(0, LONG_DEADLINE);

        refuses("member 0 is already running", 0, LONG_DEADLINE);
        assertEquals(List.of(0), stock(first));
    }

    @Test
    void aFirstStartNeverReplacesDataThatIsThere() throws IOException {
        init(1);
        RunningMember member = start(0, LONG_DEADLINE);
        api(member).update("stock", 3).join();
        member.close().join();

        Files.createFile(member.directory().data().resolve("never-started"));

        assertEquals(List.of(3), stock(start(0, LONG_DEADLINE)));
    }

    /** These members serve no HTTP, so only their bus ports need to be free. */
    private ClusterFile init(int members) {
        return Setup.init(dir, members, FreePorts.row(members) - Setup.BUS_PORT_OFFSET, LOG_F);
    }

    private RunningMember start(int member, MemberOptions options) {
        RunningMember running = RunningMember.start(dir, member, options);
        started.add(running);
        return running;
    }

    private void refuses(String cause, int member, MemberOptions options) {
        String message = assertThrows(StartupException.class, () -> start(member, options))
                .getMessage();
        assertTrue(message.contains(cause), message);
    }

    private static int firstByte(Address bus) throws IOException {
        try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), bus.port())) {
            socket.getOutputStream().write(new byte[8]);
            return socket.getInputStream().read();
        }
    }

    private static Stillframe api(RunningMember member) {
        return Nodes.typed(member.node());
    }

    private static List<Integer> stock(RunningMember member) {
        return api(member).scan("stock", Integer.class).join().segments().stream()
                .map(segment -> segment.orElse(0))
                .toList();
    }

    private record Tap(Transport bus, Set<Thread> threads) implements Transport {
        @Override
        public void send(int member, byte[] frame) {
            threads.add(Thread.currentThread());
            bus.send(member, frame);
        }

        @Override
        public void listen(Consumer<byte[]> receiver) {
            bus.listen(receiver.andThen(frame -> threads.add(Thread.currentThread())));
        }
    }

    private record Mute() implements Transport {
        @Override
        public void send(int member, byte[] frame) {}

        @Override
        public void listen(Consumer<byte[]> receiver) {}
    }
}
