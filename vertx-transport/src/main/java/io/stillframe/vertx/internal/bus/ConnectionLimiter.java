package io.stillframe.vertx.internal.bus;

import java.net.InetAddress;
import java.util.HashMap;
import java.util.Map;
import java.util.concurrent.TimeUnit;

/** Each new connection takes time on the member's one thread, so each host gets a limited number per second. */
final class ConnectionLimiter {
    private final int perSecond;
    private final Map<InetAddress, Integer> taken = new HashMap<>();
    private long second;

    ConnectionLimiter(int perSecond) {
        this.perSecond = perSecond;
    }

    boolean take(InetAddress host, long nowNanos) {
        long now = TimeUnit.NANOSECONDS.toSeconds(nowNanos);
        if (now != second) {
            second = now;
            taken.clear();
        }
        return taken.merge(host, 1, Integer::sum) <= perSecond;
    }
}
