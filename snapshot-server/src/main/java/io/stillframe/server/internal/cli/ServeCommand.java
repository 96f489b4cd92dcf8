package io.stillframe.server.internal.cli;

import static java.lang.System.Logger.Level.INFO;
import static java.lang.System.Logger.Level.WARNING;

import io.stillframe.internal.config.Card;
import io.stillframe.internal.config.ClusterFile;
import io.stillframe.internal.config.MemberDirectory;
import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.node.Node;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Limits;
import io.stillframe.server.internal.http.ApiServer;
import io.stillframe.server.internal.http.ServerOptions;
import io.stillframe.vertx.internal.LoopbackNames;
import io.stillframe.vertx.internal.MemberOptions;
import io.stillframe.vertx.internal.RunningMember;
import io.vertx.core.net.PemKeyCertOptions;
import java.io.IOException;
import java.nio.file.Path;
import java.security.Security;
import java.time.Duration;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.Spec;

/** {@code stillframe serve}. */
@Command(
        description = "Runs one member. On SIGTERM or Ctrl-C, it finishes waiting operations and stops.",
        footer = {
            "",
            "Off loopback, members use mutual TLS, and clients need HTTPS and a token from member-I/.",
            "",
            "Examples:",
            "  stillframe serve --dir cluster --member 0",
            "  stillframe serve --dir cluster --member 2 --recover --delta 80ms"
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
public class ServeCommand implements Callable<Integer> {
    private static final System.Logger LOG = System.getLogger(ServeCommand.class.getName());
    /** Request bodies, replies and frames in transit. */
    private static final long BUFFER_BYTES = 256L << 20;

    @Spec
    CommandSpec spec;

    @Option(names = "--dir", paramLabel = "D", required = true, description = "Holds cluster.json and member-I/.")
    Path dir;

    @Option(names = "--member", paramLabel = "I", required = true, description = "Which member to run.")
    int member;

    @Option(names = "--recover", description = "Rebuilds a lost data/ from the other members.")
    boolean recover;

    @Option(names = "--full-rounds", description = "Runs the whole agreement even when all proposals are equal.")
    boolean fullRounds;

    @Option(
            names = "--delta",
            paramLabel = "TIME",
            description = "The usual bound on a delay. Default: cluster.json's.")
    @Nullable
    Duration delta;

    @Option(names = "--deadline", paramLabel = "TIME", description = "How long to wait for a quorum. Default: 5s.")
    Duration deadline = Settings.DEFAULT.deadline();

    @Mixin
    ListenOptions listen;

    private final MemberOptions.Decorator network;

    public ServeCommand() {
        this(MemberOptions.DEFAULT.decorator());
    }

    /** A member whose frames pass through the given network. */
    public ServeCommand(MemberOptions.Decorator network) {
        this.network = network;
    }

    /** The member as its HTTP clients get it. */
    protected Node served(Node node) {
        return node;
    }

    /** Wraps the transport between the member and the bus. */
    protected MemberOptions.Decorator decorator() {
        return network;
    }

    @Override
    public final Integer call() throws IOException {
        MemberOptions options =
                listen.applyTo(MemberOptions.DEFAULT).withRecover(recover).withDecorator(decorator());
        settings(Settings.DEFAULT); // Report wrong usage before any other error.
        ignoreServerNames();
        forgetAddressesSoon();
        ClusterFile cluster = ClusterFile.read(dir);

        ServerOptions http = listen.http(cluster, MemberDirectory.open(dir, cluster, member), deadline);
        CompletableFuture<Void> stop = Signals.stopRequested();
        RunningMember running = RunningMember.start(dir, member, options.withSettings(this::settings));
        try (Upkeep upkeep = new Upkeep()) {
            ApiServer server = ApiServer.start(running.context(), served(running.node()), http)
                    .join();
            announce(cluster.cluster(), http);
            upkeep.releaseMemoryOf(running.node());
            if (http.tls() instanceof PemKeyCertOptions tls) {
                upkeep.watch(new CertificateWatch(
                        tls,
                        listen.ownCertificate(),
                        running.directory().http(),
                        next -> server.updateTls(next)
                                .orTimeout(1, TimeUnit.MINUTES)
                                .join()));
            }
            if (listen.httpHost == null) {
                LoopbackNames.warn(
                        "http", cluster.members().stream().map(Card::http).toList(), member);
            }
            CompletableFuture.anyOf(stop, running.node().stopped()).join();
            LOG.log(INFO, "member " + member + " is draining");
            server.close().join();
        } finally {
            running.close().join();
        }
        return 0;
    }

    /**
     * The JDK ends a handshake in which the client names a host with an underscore. A member has one certificate, so it does not need the name.
     */
    private static void ignoreServerNames() {
        System.getProperties().putIfAbsent("jdk.tls.server.disableExtensions", "server_name");
    }

    /** For the names that only the JVM can resolve. It reads these once, at its first lookup. */
    private static void forgetAddressesSoon() {
        Security.setProperty("networkaddress.cache.ttl", "1");
        Security.setProperty("networkaddress.cache.negative.ttl", "1");
    }

    private Settings settings(Settings usual) {
        try {
            return new Settings(Objects.requireNonNullElse(delta, usual.delta()), deadline, fullRounds);
        } catch (IllegalArgumentException outOfRange) {
            throw new ParameterException(spec.commandLine(), outOfRange.getMessage(), outOfRange);
        }
    }

    private void announce(Cluster cluster, ServerOptions http) {
        LOG.log(
                INFO,
                "member " + member + " of " + cluster.n() + " serves "
                        + http.memberUrls().get(member) + (http.writeToken() == null ? "" : " to holders of a token"));
        if (http.insecure()) {
            LOG.log(WARNING, "--insecure: whoever can reach this member can read and write through it");
        }
        heapShortfall(cluster, JvmMemory.maxHeap()).ifPresent(warning -> LOG.log(WARNING, warning));
    }

    /** Any member may fill its quota, and replace it all while a view still holds the previous state. */
    public static long heapNeeded(int members, Limits limits) {
        return 2L * members * limits.stateBytes() + BUFFER_BYTES;
    }

    static Optional<String> heapShortfall(Cluster cluster, long heapBytes) {
        long needed = heapNeeded(cluster.n(), cluster.limits());
        return heapBytes >= needed
                ? Optional.empty()
                : Optional.of("the heap of " + (heapBytes >> 20) + " MiB cannot hold the " + (needed >> 20)
                        + " MiB that the limits allow: raise -Xmx in STILLFRAME_JAVA_OPTS, or lower stateBytes in"
                        + " every member's cluster.json");
    }
}
