package io.stillframe.internal.rogue;

import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.epoch.Status;
import io.stillframe.internal.epoch.Written;
import io.stillframe.internal.node.Node;
import io.stillframe.internal.node.Watchers;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.prover.SignedView;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.jspecify.annotations.Nullable;

/** A member whose scans pass through a {@link DeceivingRogue}. Its futures complete on its loop, as the rogue needs. */
public record DeceivingNode(Node honest, DeceivingRogue rogue) implements Node {
    @Override
    public CompletableFuture<View> scan() {
        return honest.scan().thenApply(rogue::falsify);
    }

    @Override
    public CompletableFuture<SignedView> prove(ProofRequest request) {
        return honest.prove(request).thenCompose(signed -> rogue.falsify(signed, request.digest()));
    }

    @Override
    public CompletableFuture<Written> write(List<Change> changes, @Nullable ProofRequest proof) {
        return honest.write(changes, proof);
    }

    @Override
    public CompletableFuture<Written> deletePrefix(String prefix, @Nullable ProofRequest proof) {
        return honest.deletePrefix(prefix, proof);
    }

    @Override
    public Cluster cluster() {
        return honest.cluster();
    }

    @Override
    public int member() {
        return honest.member();
    }

    @Override
    public CompletableFuture<Void> probe() {
        return honest.probe();
    }

    @Override
    public Watchers watchers() {
        return honest.watchers();
    }

    @Override
    public Settings settings() {
        return honest.settings();
    }

    @Override
    public void checkRoom(long bytes) {
        honest.checkRoom(bytes);
    }

    @Override
    public CompletableFuture<Status> status() {
        return honest.status();
    }

    @Override
    public CompletableFuture<Void> close() {
        return honest.close();
    }

    @Override
    public CompletableFuture<Void> stopped() {
        return honest.stopped();
    }
}
