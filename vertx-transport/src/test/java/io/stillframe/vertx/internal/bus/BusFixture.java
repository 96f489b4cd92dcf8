package io.stillframe.vertx.internal.bus;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;

import io.stillframe.internal.config.Address;
import io.stillframe.internal.ports.FreePorts;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.net.SocketException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;

/** Three addresses, buses to start on them, and a check that whatever a test did, no library had anything to log. */
@Timeout(60)
abstract class BusFixture {
    final List<Address> addresses = IntStream.iterate(FreePorts.row(3), port -> port + 1)
            .limit(3)
            .mapToObj(port -> new Address("127.0.0.1", port))
            .toList();

    private final List<Vertx> started = new ArrayList<>();
    private final List<String> logged = new CopyOnWriteArrayList<>();
    private final Handler log = new Handler() {
        @Override
        public void publish(LogRecord event) {
            boolean ours = event.getLoggerName().startsWith("io.stillframe");
            // A busy machine can stall any thread.
            boolean stall = event.getLoggerName().endsWith("BlockedThreadChecker");
            if (!ours && !stall && event.getLevel().intValue() >= Level.WARNING.intValue()) {
                logged.add(event.getMessage());
            }
        }

        @Override
        public void flush() {}

        @Override
        public void close() {}
    };

    record Peer(int number, Vertx vertx, BusTransport transport, List<byte[]> received) {
        /** Sends as the core does: again and again, until it arrives. */
        void reach(Peer other, byte[] frame) {
            await().atMost(Duration.ofSeconds(30))
                    .pollInterval(Duration.ofMillis(20))
                    .until(() -> {
                        transport.send(other.number, frame);
                        return other.received.stream().anyMatch(got -> Arrays.equals(got, frame));
                    });
        }
    }

    @BeforeEach
    void watchTheLog() {
        Logger.getLogger("").addHandler(log);
    }

    @AfterEach
    void stop() {
        started.forEach(vertx -> vertx.close().await());
        Logger.getLogger("").removeHandler(log);
        assertEquals(List.of(), logged);
    }

    Peer start(int member, PinnedTls tls) {
        return adopt(member, StaticBus.start(addresses, member, null, tls).await());
    }

    Peer adopt(int member, Vertx vertx) {
        started.add(vertx);
        Peer peer = new Peer(member, vertx, new BusTransport(vertx, "test", member), new CopyOnWriteArrayList<>());
        peer.transport.listen(peer.received::add);
        return peer;
    }

    ServerSocket listen(int member) throws IOException {
        ServerSocket server = new ServerSocket(addresses.get(member).port(), 50, InetAddress.getLoopbackAddress());
        server.setSoTimeout(20_000);
        return server;
    }

    Socket connect(int member) throws IOException {
        Socket socket = new Socket(
                InetAddress.getLoopbackAddress(), addresses.get(member).port());
        socket.setSoTimeout(20_000);
        return socket;
    }

    /** Returns how many bytes came before the other end closed the connection. */
    static int awaitClose(Socket socket) throws IOException {
        int count = 0;
        try {
            for (int got = 0; got >= 0; got = socket.getInputStream().read(new byte[1 << 16])) {
                count += got;
            }
        } catch (SocketException reset) {
            // A reset also closes the connection.
        }
        return count;
    }
}
