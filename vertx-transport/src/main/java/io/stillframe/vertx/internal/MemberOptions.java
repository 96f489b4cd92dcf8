package io.stillframe.vertx.internal;

import io.stillframe.Transport;
import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.node.Loop;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Identity;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * How to run a member. Start from {@link #DEFAULT}.
 *
 * @param settings is given the default settings with the cluster file's delta, and returns those to use
 * @param recover whether the member may rebuild a lost {@code data/} from its peers
 * @param busHost where the bus listens, if not on the host in the cluster file: {@code 0.0.0.0} in a container
 */
public record MemberOptions(
        UnaryOperator<Settings> settings,
        boolean recover,
        Tls tls,
        @Nullable String busHost,
        Decorator decorator) {
    public static final MemberOptions DEFAULT = new MemberOptions(
            UnaryOperator.identity(),
            false,
            Tls.OFF_LOOPBACK,
            null,
            (transport, cluster, me, identity, loop) -> transport);

    /** When the bus uses TLS. All members must make the same choice. */
    public enum Tls {
        /** Unless every bus address in the cluster file is on loopback. */
        OFF_LOOPBACK,
        ALWAYS,
        /** What {@code --insecure} asks for. */
        NEVER
    }

    /** Wraps a member's transport, to make the member faulty or to disconnect it. */
    @FunctionalInterface
    public interface Decorator {
        Transport decorate(Transport transport, Cluster cluster, int me, Identity identity, Loop loop);
    }

    public MemberOptions withSettings(UnaryOperator<Settings> settings) {
        return new MemberOptions(settings, recover, tls, busHost, decorator);
    }

    public MemberOptions withRecover(boolean recover) {
        return new MemberOptions(settings, recover, tls, busHost, decorator);
    }

    public MemberOptions withTls(Tls tls) {
        return new MemberOptions(settings, recover, tls, busHost, decorator);
    }

    public MemberOptions withBusHost(@Nullable String busHost) {
        return new MemberOptions(settings, recover, tls, busHost, decorator);
    }

    public MemberOptions withDecorator(Decorator decorator) {
        return new MemberOptions(settings, recover, tls, busHost, decorator);
    }
}
