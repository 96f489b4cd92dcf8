package io.stillframe.vertx.internal;

import io.stillframe.internal.config.Card;
import io.stillframe.internal.config.ClusterFile;
import io.stillframe.internal.config.StartupException;
import io.vertx.core.Vertx;
import java.io.IOException;
import java.lang.System.Logger.Level;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Arrays;
import java.util.List;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Takes new addresses from a running member's cluster file. Any other change is reported once, and ignored. */
final class ClusterFileWatch {
    private static final System.Logger LOG = System.getLogger(ClusterFileWatch.class.getName());

    private final Path directory;
    private final int me;
    private final Consumer<ClusterFile> apply;
    private volatile ClusterFile current;
    private List<Object> seen = List.of();
    private @Nullable String unreported;

    /** The consumer is given each file with new addresses, and may refuse it with a {@link StartupException}. */
    ClusterFileWatch(Path directory, ClusterFile initial, int me, Consumer<ClusterFile> apply) {
        this.directory = directory;
        this.current = initial;
        this.me = me;
        this.apply = apply;
    }

    ClusterFile current() {
        return current;
    }

    /** Polls, since mounted volumes and replaced links give no reliable events. It ends when Vert.x closes. */
    void start(Vertx vertx) {
        AtomicBoolean busy = new AtomicBoolean();
        vertx.setPeriodic(1000, timer -> {
            if (busy.compareAndSet(false, true)) {
                vertx.executeBlocking(Executors.callable(this::check), false).onComplete(done -> busy.set(false));
            }
        });
    }

    /** A problem is reported only if the next check finds the file unchanged, as an editor may still be writing it. */
    synchronized void check() {
        List<Object> version = version();
        if (!version.equals(seen)) {
            seen = version;
            unreported = null;
            try {
                take(ClusterFile.read(directory));
            } catch (StartupException e) {
                unreported = e.getMessage();
            }
        } else if (unreported != null) {
            LOG.log(Level.WARNING, "member " + me + " ignores the change to its cluster file: " + unreported);
            unreported = null;
        }
    }

    private void take(ClusterFile next) {
        if (!next.cluster().equals(current.cluster()) || !next.delta().equals(current.delta())) {
            throw new StartupException("only addresses can change while it runs");
        }
        if (next.members().equals(current.members())) {
            return;
        }
        apply.accept(next);
        for (Card card : next.members()) {
            if (!card.equals(current.member(card.member()))) {
                LOG.log(
                        Level.INFO,
                        "member " + card.member() + " now has the bus address " + card.bus() + " and the HTTP address "
                                + card.http() + (card.member() == me ? ": restart it to listen there" : ""));
            }
        }
        current = next;
    }

    private List<Object> version() {
        try {
            BasicFileAttributes file = Files.readAttributes(ClusterFile.path(directory), BasicFileAttributes.class);
            return Arrays.asList(
                    file.lastModifiedTime(),
                    file.size(),
                    file.fileKey(),
                    Files.isReadable(ClusterFile.path(directory)));
        } catch (IOException e) {
            return List.of(e.getClass());
        }
    }
}
