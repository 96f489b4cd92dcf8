package io.stillframe.client.internal;

import io.stillframe.StillframeException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.function.Function;
import java.util.stream.Collectors;

/** Several members, of which a read tries one after the other until one answers. It begins with the one that answered last. */
public final class Failover<M> {
    private final List<M> members;
    private volatile int preferred;

    public Failover(List<M> members) {
        this.members = List.copyOf(members);
    }

    /** Where all writes go. */
    public M first() {
        return members.get(0);
    }

    /** The member that answered the last read. */
    M preferred() {
        return members.get(preferred);
    }

    public <T> CompletableFuture<T> read(Function<M, CompletableFuture<T>> read) {
        return read(read, preferred, List.of());
    }

    // Any failure moves on, even one that blames the request, since a liar may give any reason.
    private <T> CompletableFuture<T> read(
            Function<M, CompletableFuture<T>> read, int member, List<Throwable> failures) {
        return read.apply(members.get(member))
                .thenApply(answer -> {
                    preferred = member;
                    return answer;
                })
                .exceptionallyCompose(failure -> {
                    List<Throwable> all = new ArrayList<>(failures);
                    all.add(
                            failure instanceof CompletionException && failure.getCause() != null
                                    ? failure.getCause()
                                    : failure);
                    return all.size() < members.size()
                            ? read(read, (member + 1) % members.size(), all)
                            : CompletableFuture.failedFuture(together(all));
                });
    }

    private static Throwable together(List<Throwable> failures) {
        if (failures.size() == 1) {
            return failures.get(0);
        }
        Set<StillframeException.Reason> reasons = failures.stream()
                .map(failure -> failure instanceof StillframeException known
                        ? known.reason()
                        : StillframeException.Reason.UNAVAILABLE)
                .collect(Collectors.toSet());
        return new StillframeException(
                reasons.size() == 1 ? reasons.iterator().next() : StillframeException.Reason.UNAVAILABLE,
                "no member answered: "
                        + failures.stream()
                                .map(Throwable::getMessage)
                                .distinct()
                                .collect(Collectors.joining("; ")));
    }
}
