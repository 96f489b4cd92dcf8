package io.stillframe.client.internal;

import io.stillframe.Deletion;
import io.stillframe.Listing;
import io.stillframe.Receipt;
import io.stillframe.Snapshot;
import io.stillframe.Snapshots;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.typed.Backend;
import java.util.List;
import java.util.concurrent.CompletableFuture;

/** Moves a read to another member when one fails or lies. A write never moves, as it would change other segments. */
public final class FailoverBackend implements Backend {
    private final Failover<? extends Backend> members;

    public FailoverBackend(Failover<? extends Backend> members) {
        this.members = members;
    }

    /** The backend for these members, which checks none of their answers. */
    public static Backend believing(List<RawClient> members) {
        List<HttpBackend> believed = members.stream().map(HttpBackend::new).toList();
        return believed.size() == 1 ? believed.get(0) : new FailoverBackend(new Failover<>(believed));
    }

    @Override
    public CompletableFuture<Receipt> write(List<Change> changes) {
        return members.first().write(changes);
    }

    @Override
    public CompletableFuture<Deletion> deletePrefix(String prefix) {
        return members.first().deletePrefix(prefix);
    }

    @Override
    public CompletableFuture<Snapshot<String>> scan(String object) {
        return members.read(member -> member.scan(object));
    }

    @Override
    public CompletableFuture<Snapshots<String>> scan(Selection selection) {
        return members.read(member -> member.scan(selection));
    }

    @Override
    public CompletableFuture<Listing> list(Selection.Prefixed selection) {
        return members.read(member -> member.list(selection));
    }

    @Override
    public CompletableFuture<Void> watch(Selection selection, Backend.Feed feed) {
        return new RepeatedScan(this, members::preferred, selection, feed).start();
    }
}
