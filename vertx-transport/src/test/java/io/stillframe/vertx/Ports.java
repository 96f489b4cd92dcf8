package io.stillframe.vertx;

import io.stillframe.internal.config.Address;
import io.stillframe.internal.config.Setup;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;

/** Free loopback ports, below those that outgoing connections take. */
public final class Ports {
    private Ports() {}

    public static List<Address> addresses(int count) {
        int first = run(count);
        return IntStream.range(first, first + count)
                .mapToObj(port -> new Address("127.0.0.1", port))
                .toList();
    }

    /** A base port for a local cluster whose members serve no HTTP. */
    public static int base(int members) {
        return run(members) - Setup.BUS_PORT_OFFSET;
    }

    private static int run(int count) {
        while (true) {
            int first = ThreadLocalRandom.current().nextInt(10_000, 32_000);
            if (IntStream.range(first, first + count).allMatch(Ports::isFree)) {
                return first;
            }
        }
    }

    private static boolean isFree(int port) {
        try (ServerSocket socket = new ServerSocket(port, 1, InetAddress.getLoopbackAddress())) {
            return socket.isBound();
        } catch (IOException e) {
            return false;
        }
    }
}
