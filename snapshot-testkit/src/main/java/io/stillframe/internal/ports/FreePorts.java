package io.stillframe.internal.ports;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.IntFunction;
import java.util.stream.IntStream;

/** Finds free ports on loopback. They lie below those that outgoing connections take, so they stay free until used. */
public final class FreePorts {
    private FreePorts() {}

    /** The first of some free ports in a row. */
    public static int row(int count) {
        return base(first -> IntStream.range(first, first + count));
    }

    /** A number for which all the ports of a layout are free. */
    public static int base(IntFunction<IntStream> layout) {
        return ThreadLocalRandom.current()
                .ints(100, 10_000, 32_000)
                .filter(base -> layout.apply(base).allMatch(FreePorts::isFree))
                .findFirst()
                .orElseThrow(() -> new UncheckedIOException(new IOException("cannot find free ports on loopback")));
    }

    /** It binds but does not listen, so that a copy of its socket, as in a child process that is starting, blocks no one. */
    public static boolean isFree(int port) {
        try (Socket probe = new Socket()) {
            probe.setReuseAddress(true);
            probe.bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), port));
            return true;
        } catch (IOException inUse) {
            return false;
        }
    }
}
