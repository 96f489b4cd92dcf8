package io.stillframe.demo.local;

import io.stillframe.internal.config.Setup;
import io.stillframe.internal.ports.FreePorts;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** The ports of a local cluster, as {@code init} assigns them from a base port. */
public final class ClusterPorts {
    private ClusterPorts() {}

    /** A base port for which all the cluster's ports are free. */
    public static int freeBase(int members) {
        return FreePorts.base(base -> all(base, members));
    }

    static OptionalInt firstTaken(int base, int members) {
        return all(base, members).filter(port -> !FreePorts.isFree(port)).findFirst();
    }

    private static IntStream all(int base, int members) {
        return IntStream.range(base, base + members).flatMap(http -> IntStream.of(http, http + Setup.BUS_PORT_OFFSET));
    }
}
