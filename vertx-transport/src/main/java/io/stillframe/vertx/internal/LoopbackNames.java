package io.stillframe.vertx.internal;

import io.stillframe.internal.config.Address;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;

/** Finds a member that listens where no other host can reach it. Debian maps a machine's own name to 127.0.1.1. */
public final class LoopbackNames {
    private static final System.Logger LOG = System.getLogger(LoopbackNames.class.getName());

    private LoopbackNames() {}

    /**
     * Warns from another thread, since looking the peers up can take long.
     *
     * @param kind "bus" or "http", as in the cluster file
     */
    public static void warn(String kind, List<Address> members, int me) {
        Thread thread = new Thread(
                () -> warning(kind, members, me, LoopbackNames::resolvesToLoopback)
                        .ifPresent(line -> LOG.log(System.Logger.Level.WARNING, line)),
                "stillframe-names");
        thread.setDaemon(true);
        thread.start();
    }

    static Optional<String> warning(String kind, List<Address> members, int me, Predicate<String> resolvesToLoopback) {
        Address own = members.get(me);
        // An operator who writes 127.0.0.1 or localhost means it.
        if (own.isLoopback()
                || !resolvesToLoopback.test(own.host())
                || members.stream().map(Address::host).allMatch(resolvesToLoopback)) {
            return Optional.empty();
        }
        return Optional.of("member " + me + "'s " + kind + " host " + own.host()
                + " resolves to loopback here, so other hosts cannot reach it: correct /etc/hosts, or give --" + kind
                + "-host 0.0.0.0");
    }

    private static boolean resolvesToLoopback(String host) {
        try {
            return InetAddress.getAllByName(host)[0].isLoopbackAddress();
        } catch (UnknownHostException e) {
            return false;
        }
    }
}
