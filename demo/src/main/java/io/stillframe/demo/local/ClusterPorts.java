package io.stillframe.demo.local;

import io.stillframe.internal.config.Setup;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.OptionalInt;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;

/** Finds room on loopback for a cluster's ports, as {@code init} lays them out. */
public final class ClusterPorts {
    private ClusterPorts() {}

    /** A base port below the range from which outgoing connections take theirs, so that it stays free. */
    public static int freeBase(int members) throws IOException {
        return ThreadLocalRandom.current()
                .ints(100, 10_000, 32_000)
                .filter(base -> firstTaken(base, members).isEmpty())
                .findFirst()
                .orElseThrow(() -> new IOException("cannot find free ports on loopback"));
    }

    static OptionalInt firstTaken(int base, int members) {
        return IntStream.range(base, base + members)
                .flatMap(http -> IntStream.of(http, http + Setup.BUS_PORT_OFFSET))
                .filter(ClusterPorts::taken)
                .findFirst();
    }

    private static boolean taken(int port) {
        try {
            new ServerSocket(port, 1, InetAddress.getLoopbackAddress()).close();
            return false;
        } catch (IOException inUse) {
            return true;
        }
    }
}
