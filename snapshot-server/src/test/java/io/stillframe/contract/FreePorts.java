package io.stillframe.contract;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;

/** Ports on loopback that lie below those of outgoing connections, and so stay free until they are used. */
public final class FreePorts {
    private FreePorts() {}

    /** The first of some free ports in a row. */
    public static int row(int count) {
        return ThreadLocalRandom.current()
                .ints(100, 10_000, 32_000)
                .filter(first -> IntStream.range(first, first + count).allMatch(FreePorts::free))
                .findFirst()
                .orElseThrow();
    }

    private static boolean free(int port) {
        try {
            new ServerSocket(port, 1, InetAddress.getLoopbackAddress()).close();
            return true;
        } catch (IOException inUse) {
            return false;
        }
    }
}
