package io.stillframe.internal.node;

import io.stillframe.Stillframe;
import io.stillframe.Transport;
import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.storage.Store;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.typed.TypedStillframe;

/** Starts members. */
public final class Nodes {
    private Nodes() {}

    /** Starts a member on a loop. It owns the store and closes it; the transport and the loop stay the caller's. */
    public static Node start(
            Cluster cluster,
            int me,
            Identity identity,
            Settings settings,
            Store store,
            Transport transport,
            Loop loop) {
        if (!identity.publicKeys().equals(cluster.keys().get(me))) {
            throw new IllegalArgumentException("the key is not member " + me + "'s");
        }
        LoopNode node = new LoopNode(cluster, me, identity, settings, store, transport, loop);
        node.start();
        return node;
    }

    /** The typed API of a member in this process. Whoever started the node closes it, which also ends the watches. */
    public static Stillframe typed(Node node) {
        return TypedStillframe.over(new NodeBackend(node));
    }
}
