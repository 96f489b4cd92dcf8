package io.stillframe.demo.local;

import io.stillframe.internal.config.Setup;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.OptionalInt;
import java.util.stream.IntStream;

/** One process for each member, in a temporary directory. None of them outlives this JVM, however it ends. */
public final class LocalCluster implements AutoCloseable {
    private final Path dir;
    private final List<LocalMember> members;
    private final Thread onExit = new Thread(this::destroy);
    private volatile boolean keepFiles;

    private LocalCluster(ClusterPlan plan, Path dir, int basePort) {
        this.dir = dir;
        this.members = IntStream.range(0, plan.members())
                .mapToObj(i -> new LocalMember(plan, dir, i, URI.create("http://127.0.0.1:" + (basePort + i))))
                .toList();
    }

    /** Returns when every correct member can serve a scan. */
    public static LocalCluster start(ClusterPlan plan) throws IOException, InterruptedException {
        int basePort =
                plan.basePort() == ClusterPlan.ANY_PORTS ? ClusterPorts.freeBase(plan.members()) : plan.basePort();
        OptionalInt taken = ClusterPorts.firstTaken(basePort, plan.members());
        if (taken.isPresent()) {
            throw new IOException("port " + taken.getAsInt() + " is in use: choose others with --base-port");
        }
        Path dir = Files.createTempDirectory(plan.parent(), "stillframe-").toAbsolutePath();
        LocalCluster cluster = new LocalCluster(plan, dir, basePort);
        Runtime.getRuntime().addShutdownHook(cluster.onExit);
        try {
            Setup.init(dir, plan.members(), basePort, plan.algorithm());
            cluster.startAll();
            return cluster;
        } catch (IOException | InterruptedException | RuntimeException failure) {
            cluster.close();
            throw failure;
        }
    }

    /** Starts every member, none of which may be running, and waits as {@link #start} does. */
    public void startAll() throws IOException, InterruptedException {
        for (LocalMember member : members) {
            member.start();
        }
        // Wait for all to listen first, so that the error names the member that cannot start, not the missing quorum.
        for (LocalMember member : members) {
            member.awaitListening();
        }
        for (LocalMember member : correct()) {
            member.awaitReady();
        }
    }

    /** As {@code init} wrote it, with each member's log. */
    public Path dir() {
        return dir;
    }

    public LocalMember member(int number) {
        return members.get(number);
    }

    public List<LocalMember> members() {
        return members;
    }

    /** The members that are not rogues. */
    public List<LocalMember> correct() {
        return members.stream().filter(member -> !member.isRogue()).toList();
    }

    /** Keeps the directory after closing, for debugging. */
    public void keepFiles() {
        keepFiles = true;
    }

    @Override
    public void close() {
        destroy();
        try {
            Runtime.getRuntime().removeShutdownHook(onExit);
        } catch (IllegalStateException exiting) {
            // The hook has run or soon will, and finds nothing left to do.
        }
    }

    private synchronized void destroy() {
        members.forEach(LocalMember::kill);
        try {
            if (!keepFiles) {
                Directories.delete(dir);
            }
        } catch (IOException failure) {
            System.getLogger(getClass().getName()).log(System.Logger.Level.WARNING, "cannot remove " + dir, failure);
        }
    }
}
