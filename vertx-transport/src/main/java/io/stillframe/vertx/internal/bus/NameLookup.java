package io.stillframe.vertx.internal.bus;

import io.netty.channel.EventLoop;
import io.netty.resolver.HostsFileEntriesProvider;
import io.netty.resolver.dns.DnsNameResolver;
import io.netty.resolver.dns.DnsNameResolverBuilder;
import io.netty.resolver.dns.DnsServerAddressStreamProvider;
import io.netty.resolver.dns.DnsServerAddressStreamProviders;
import io.netty.resolver.dns.NoopAuthoritativeDnsServerCache;
import io.netty.resolver.dns.NoopDnsCache;
import io.netty.resolver.dns.NoopDnsCnameCache;
import io.netty.util.NetUtil;
import java.io.IOException;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds what a host name means now, since a cache would hide a peer that has moved. It reads the hosts file, then asks
 * DNS, and last asks the JVM, which knows other sources but has a cache. Use it only on one event loop.
 */
final class NameLookup implements AutoCloseable {
    private static final int TIMEOUT_MILLIS = 1000;

    /**
     * Where names come from.
     *
     * @param dns null if DNS is not asked
     * @param system may block, and gives nothing for an unknown name
     */
    record Sources(
            Path hosts,
            @Nullable Supplier<DnsServerAddressStreamProvider> dns,
            Function<String, List<InetAddress>> system) {
        static Sources ofThisJvm() {
            // The JDK uses this file in place of every other source.
            String only = System.getProperty("jdk.net.hosts.file");
            boolean noDns = only != null || Boolean.getBoolean("vertx.disableDnsResolver");
            return new Sources(
                    Path.of(only != null ? only : "/etc/hosts"),
                    noDns ? null : DnsServerAddressStreamProviders::platformDefault,
                    Sources::askJvm);
        }

        private static List<InetAddress> askJvm(String host) {
            try {
                return List.of(InetAddress.getAllByName(host));
            } catch (UnknownHostException e) {
                return List.of();
            }
        }
    }

    private final EventLoop loop;
    private final Sources sources;
    private final Map<String, CompletableFuture<List<InetAddress>>> askingSystem = new HashMap<>();
    private @Nullable DnsNameResolver dns;
    private List<Object> hostsVersion = List.of();
    private @Nullable HostsFileEntriesProvider hosts;

    NameLookup(EventLoop loop, Sources sources) {
        this.loop = loop;
        this.sources = sources;
    }

    /** Completes on the loop, with nothing if the name is unknown or no source answers in time. */
    CompletableFuture<List<InetAddress>> addresses(String host) {
        InetAddress literal = NetUtil.createInetAddressFromIpAddressString(host);
        List<InetAddress> known = literal != null ? List.of(literal) : inHostsFile(host);
        if (!known.isEmpty()) {
            return CompletableFuture.completedFuture(known);
        }
        return askDns(host)
                .thenCompose(found -> found.isEmpty() ? askSystem(host) : CompletableFuture.completedFuture(found));
    }

    @Override
    public void close() {
        if (dns != null) {
            dns.close();
        }
    }

    private List<InetAddress> inHostsFile(String host) {
        try {
            BasicFileAttributes file = Files.readAttributes(sources.hosts(), BasicFileAttributes.class);
            List<Object> version = Arrays.asList(file.lastModifiedTime(), file.size(), file.fileKey());
            if (hosts == null || !version.equals(hostsVersion)) {
                hosts = HostsFileEntriesProvider.parser().parse(sources.hosts().toFile(), StandardCharsets.ISO_8859_1);
                hostsVersion = version;
            }
            return Stream.of(hosts.ipv4Entries(), hosts.ipv6Entries())
                    .flatMap(entries -> entries.getOrDefault(host, List.of()).stream())
                    .toList();
        } catch (IOException noFile) {
            return List.of();
        }
    }

    private CompletableFuture<List<InetAddress>> askDns(String host) {
        Supplier<DnsServerAddressStreamProvider> servers = sources.dns();
        if (servers == null) {
            return CompletableFuture.completedFuture(List.of());
        }
        if (dns == null) {
            dns = new DnsNameResolverBuilder(loop)
                    .datagramChannelFactory(() -> VertxVersions.datagramChannel(GuardedSockets.PLATFORM))
                    .nameServerProvider(servers.get())
                    .hostsFileEntriesResolver((name, types) -> null)
                    .resolveCache(NoopDnsCache.INSTANCE)
                    .cnameCache(NoopDnsCnameCache.INSTANCE)
                    .authoritativeDnsServerCache(NoopAuthoritativeDnsServerCache.INSTANCE)
                    .queryTimeoutMillis(TIMEOUT_MILLIS)
                    .build();
        }
        CompletableFuture<List<InetAddress>> result = new CompletableFuture<>();
        var query = dns.resolveAll(host);
        query.addListener(done -> result.complete(query.isSuccess() ? query.getNow() : List.of()));
        // Each name server that is down costs one timeout.
        return orNothingAfter(4 * TIMEOUT_MILLIS, result);
    }

    /** The JVM's lookup cannot be cancelled, so a name has at most one thread. */
    private CompletableFuture<List<InetAddress>> askSystem(String host) {
        CompletableFuture<List<InetAddress>> result = new CompletableFuture<>();
        CompletableFuture<List<InetAddress>> earlier = askingSystem.put(host, result);
        if (earlier == null) {
            Thread thread = new Thread(() -> answer(host, sources.system().apply(host)), "stillframe-lookup");
            thread.setDaemon(true);
            thread.start();
        } else {
            var unused = result.thenAccept(earlier::complete);
        }
        return orNothingAfter(2 * TIMEOUT_MILLIS, result);
    }

    private void answer(String host, List<InetAddress> found) {
        try {
            loop.execute(() -> Objects.requireNonNull(askingSystem.remove(host)).complete(found));
        } catch (RejectedExecutionException closed) {
            // The bus has closed meanwhile.
        }
    }

    private CompletableFuture<List<InetAddress>> orNothingAfter(
            int millis, CompletableFuture<List<InetAddress>> result) {
        var unused = loop.schedule(() -> result.complete(List.of()), millis, TimeUnit.MILLISECONDS);
        return result;
    }
}
