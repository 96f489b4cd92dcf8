package io.stillframe.vertx.internal;

import io.stillframe.internal.node.Node;
import io.stillframe.vertx.internal.config.ClusterFile;
import io.stillframe.vertx.internal.config.MemberDirectory;
import io.stillframe.vertx.internal.config.StartupException;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import java.nio.file.Path;
import java.util.concurrent.CompletableFuture;

/** One member, started from its directory. Starting blocks, and throws {@link StartupException}. */
@SuppressWarnings({"UnusedMethod", "DoNotCallSuggester"})
public final class RunningMember {
    private final Node node;
    private final Context context;
    private final ClusterFile clusterFile;
    private final MemberDirectory directory;

    private RunningMember(Node node, Context context, ClusterFile clusterFile, MemberDirectory directory) {
        this.node = node;
        this.context = context;
        this.clusterFile = clusterFile;
        this.directory = directory;
    }

    /** Starts a member on a Vert.x instance of its own, with one event loop. */
    public static RunningMember start(Path clusterDirectory, int member, MemberOptions options) {
        throw new StartupException("this build has no core to run");
    }

    /** Starts a member on the event bus of the caller's Vert.x instance. */
    public static RunningMember start(Vertx vertx, Path clusterDirectory, int member, MemberOptions options) {
        throw new StartupException("this build has no core to run");
    }

    public Node node() {
        return node;
    }

    public Vertx vertx() {
        return context.owner();
    }

    /** The context of the member's loop. A server that is started on it calls the member without a thread hop. */
    public Context context() {
        return context;
    }

    public ClusterFile clusterFile() {
        return clusterFile;
    }

    public MemberDirectory directory() {
        return directory;
    }

    /** Drains the member, and only then closes the bus that it drains over. */
    public CompletableFuture<Void> close() {
        return node.close();
    }
}
