package io.stillframe.vertx;

import io.stillframe.Stillframe;
import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.config.Setup;
import io.stillframe.internal.config.StartupException;
import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.epoch.Status;
import io.stillframe.internal.node.Nodes;
import io.stillframe.vertx.internal.MemberOptions;
import io.stillframe.vertx.internal.RunningMember;
import io.vertx.core.Context;
import io.vertx.core.Deployable;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.lang.System.Logger.Level;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A member that runs inside your Vert.x application, as a verticle. It serves no HTTP.
 *
 * <h2>A first update and scan</h2>
 *
 * <pre>{@code
 * EmbeddedMember.createLocalCluster(Path.of("cluster"), 1, 7400); // once; or run stillframe init
 * Stillframe stillframe = new EmbeddedMember(Path.of("cluster"), 0).start(vertx).await();
 * stillframe.update("stock", 12).join();
 * Snapshot<Integer> stock = stillframe.scan("stock", Integer.class).join();
 * }</pre>
 *
 * <p>On an event loop, do not {@code join}: {@link VertxStillframe} gives futures and watchers on your context. You may
 * also pass the member to {@link Vertx#deployVerticle(Deployable)} yourself, and then ask for {@link #stillframe()}.
 * Undeploying it, or closing Vert.x, lets the waiting operations finish first.
 *
 * <h2>Which bus</h2>
 *
 * <p>By default the member opens an event bus of its own at its address in the cluster file, exactly as {@code
 * stillframe serve} does, so embedded and standalone members make up one cluster. See {@link #onApplicationBus()} for
 * the other way.
 *
 * <p>An instance starts once, and is configured before that. A start that the operator must fix fails with an {@link
 * IllegalStateException}, whose one line names the cause.
 */
public final class EmbeddedMember implements Deployable {
    private static final System.Logger LOG = System.getLogger(EmbeddedMember.class.getName());

    private final Path directory;
    private final int member;
    private final CompletableFuture<RunningMember> running = new CompletableFuture<>();

    private MemberOptions options = MemberOptions.DEFAULT;
    private boolean onApplicationBus;
    private @Nullable Context deployment;
    private @Nullable Stillframe stillframe;

    /**
     * Describes a member. Nothing is read until it starts.
     *
     * @param directory holds {@code cluster.json} and this member's {@code member-I/}
     * @param member this member's number
     */
    public EmbeddedMember(Path directory, int member) {
        this.directory = directory;
        this.member = member;
    }

    /**
     * Does what {@code stillframe init} does: writes the files of a cluster on loopback, in which member I has its bus
     * on port {@code basePort + 100 + I}. It blocks.
     *
     * @throws IllegalArgumentException unless there are 1 to 100 members, and all their ports are valid
     * @throws UncheckedIOException if a file cannot be written; with a {@link FileAlreadyExistsException} as its cause if
     *     the directory already holds a cluster or a member, as nothing is overwritten
     */
    public static void createLocalCluster(Path directory, int members, int basePort) {
        try {
            Setup.init(directory, members, basePort, Algorithm.LOG_F);
        } catch (StartupException e) {
            if (members < 1
                    || members > Setup.BUS_PORT_OFFSET
                    || basePort < 1
                    || basePort > 65_536 - Setup.BUS_PORT_OFFSET - members) {
                throw new IllegalArgumentException(e.getMessage());
            }
            throw new UncheckedIOException(
                    e.getMessage(),
                    e.getCause() instanceof IOException cause
                            ? cause
                            : new FileAlreadyExistsException(directory.toString()));
        }
    }

    /**
     * Talks to the other members over your application's event bus, which may be clustered in any way. They must all do
     * the same. Frames are still authenticated, so the cluster stays safe; but you must set up TLS yourself, and any
     * node on that bus can read the frames, or stall or crash this one.
     */
    public synchronized EmbeddedMember onApplicationBus() {
        requireNotStarted();
        onApplicationBus = true;
        return this;
    }

    /** Lets the member rebuild its {@code data/} from the other members if that is gone. */
    public EmbeddedMember recover() {
        return with(usual -> usual.withRecover(true));
    }

    /** Sets the usual bound on a message's delay, in place of the cluster file's. Safety does not depend on it. */
    public EmbeddedMember delta(Duration delta) {
        return tune(usual -> new Settings(delta, usual.deadline(), usual.fullRounds()));
    }

    /** Sets how long an operation waits for a quorum: 5 seconds unless set. */
    public EmbeddedMember deadline(Duration deadline) {
        return tune(usual -> new Settings(usual.delta(), deadline, usual.fullRounds()));
    }

    /** Makes the member's own bus listen on another host than the cluster file's, such as 0.0.0.0 in a container. */
    public EmbeddedMember busHost(String host) {
        return with(usual -> usual.withBusHost(host));
    }

    /**
     * Turns TLS off on the member's own bus, even for addresses that are not on loopback. All members must do the same.
     */
    public EmbeddedMember insecure() {
        return with(usual -> usual.withTls(MemberOptions.Tls.NEVER));
    }

    /** Deploys the member. It does not wait for the others: operations do. */
    public Future<Stillframe> start(Vertx vertx) {
        return vertx.deployVerticle(this).map(id -> stillframe());
    }

    /** The snapshot objects, through this member. Throws {@link IllegalStateException} until it is deployed. */
    public synchronized Stillframe stillframe() {
        if (stillframe == null) {
            throw new IllegalStateException("member " + member + " is not deployed");
        }
        return stillframe;
    }

    /** The cluster as this member sees it, on the caller's context. It needs no quorum. Throws like {@link #stillframe()}. */
    public Future<MemberStatus> status() {
        return report().map(MemberStatus::of);
    }

    /** This member's figures. Otherwise like {@link #status()}. */
    public Future<MemberMetrics> metrics() {
        return report().map(MemberMetrics::of);
    }

    private synchronized Future<Status> report() {
        if (stillframe == null || deployment == null) {
            throw new IllegalStateException("member " + member + " is not deployed");
        }
        return VertxStillframe.on(
                deployment.owner().getOrCreateContext(),
                running.thenCompose(started -> started.node().status()));
    }

    /**
     * Undeploys the member if it is deployed: refuses new operations, lets the waiting ones end, and closes the store.
     */
    public Future<Void> stop() {
        Context context;
        synchronized (this) {
            context = deployment;
        }
        if (context == null || !context.owner().deploymentIDs().contains(context.deploymentID())) {
            return Future.succeededFuture();
        }
        return context.owner().undeploy(context.deploymentID());
    }

    /** For Vert.x to call. */
    @Override
    public synchronized Future<?> deploy(Context context) {
        requireNotStarted();
        deployment = context;
        // Loading the disk can take longer than Vert.x lets a worker block, and Vert.x warns when its threads start
        // another instance.
        new Thread(() -> launch(context.owner()), "stillframe-start-" + member).start();
        return Future.fromCompletionStage(running, context);
    }

    /** For Vert.x to call. */
    @Override
    public Future<?> undeploy(Context context) {
        return Future.fromCompletionStage(running.thenCompose(RunningMember::close), context);
    }

    private void launch(Vertx vertx) {
        try {
            RunningMember started = onApplicationBus
                    ? RunningMember.start(vertx, directory, member, options)
                    : RunningMember.start(directory, member, options);
            var unused = started.node().stopped().whenComplete((done, failure) -> {
                if (failure != null) {
                    LOG.log(Level.ERROR, "member " + member + " has stopped: " + failure.getMessage());
                }
            });
            synchronized (this) {
                stillframe = Nodes.typed(started.node());
            }
            running.complete(started);
        } catch (StartupException e) {
            running.completeExceptionally(new IllegalStateException(e.getMessage(), e.getCause()));
        } catch (RuntimeException | LinkageError e) {
            running.completeExceptionally(e);
        }
    }

    private EmbeddedMember tune(UnaryOperator<Settings> change) {
        // A value that is out of range is refused here, where the caller's stack trace shows it.
        var unused = change.apply(Settings.DEFAULT);
        return with(usual -> usual.withSettings(usual.settings().andThen(change)::apply));
    }

    private synchronized EmbeddedMember with(UnaryOperator<MemberOptions> change) {
        requireNotStarted();
        options = change.apply(options);
        return this;
    }

    private void requireNotStarted() {
        if (deployment != null) {
            throw new IllegalStateException("member " + member + " was already started: make a new EmbeddedMember");
        }
    }
}
