package io.stillframe.internal.staging;

import io.stillframe.internal.rounds.Bounds;
import io.stillframe.internal.shares.Shares;
import io.stillframe.internal.staging.Fetcher.Urgency;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.transfer.Lane;
import io.stillframe.internal.wire.MalformedException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Chooses which large transfers to start. A member fetches any state that a peer says it has, if that is higher than all
 * that are admitted, so whatever one correct member holds comes to be held by all.
 *
 * <p>To fetch the same data from everyone would be a waste. So a transfer from a peer other than the owner starts only if
 * no other is making progress, and the peers take turns.
 */
final class TransferPlanner {
    private record Source(int peer, Stamp stamp, Urgency urgency) {}

    private final int f;
    private final Shares shares;
    private final Peers peers;
    private final Fetcher fetcher;
    private final Map<Integer, Long> startedAt = new HashMap<>();

    TransferPlanner(int f, Shares shares, Peers peers, Fetcher fetcher) {
        this.f = f;
        this.shares = shares;
        this.peers = peers;
        this.fetcher = fetcher;
    }

    void plan(OwnerStates states, long now) {
        List<Source> sources = new ArrayList<>();
        for (int peer : states.reports().peers()) {
            // The cheap tests come first, since a peer can keep its announcements here for as long as it likes.
            boolean laneFree = fetcher.occupant(peer, Lane.of(true, peer, states.owner())) == null;
            if ((laneFree || !states.reports().namedBy(peer).isEmpty())
                    && offersNew(peer, states)
                    && shares.request(Shares.Account.BULK, peer, states.owner(), now)) {
                bestOf(peer, states).ifPresent(sources::add);
            }
        }
        // The owner comes last, or it could use up its share by itself.
        sources.sort(Comparator.comparing(Source::urgency)
                .reversed()
                .thenComparing(source -> source.peer() == states.owner())
                .thenComparing(source -> startedAt.getOrDefault(source.peer(), Bounds.LONG_AGO)));
        for (Source source : sources) {
            if (mayStart(source, states, now)) {
                start(source, now);
            }
        }
    }

    private static boolean offersNew(int peer, OwnerStates states) {
        return missing(peer, states).findAny().isPresent();
    }

    /** The higher states that a peer has and this member lacks, apart from those that a round will fetch. */
    private static Stream<Stamp> missing(int peer, OwnerStates states) {
        Stream<Stamp> distant = states.reports().namedBy(peer).stream()
                .filter(stamp -> states.candidates().isDistant(stamp, peer));
        return Stream.concat(distant, states.reports().announcedBy(peer).keySet().stream())
                .filter(stamp ->
                        states.admitted().isNew(stamp) && states.candidates().get(stamp) == null);
    }

    /** The most urgent state that a peer could supply, and among those the highest. */
    private Optional<Source> bestOf(int peer, OwnerStates states) {
        return missing(peer, states)
                .map(stamp -> new Source(peer, stamp, fetcher.urgency(stamp)))
                .max(Comparator.comparing(Source::urgency).thenComparing(Source::stamp));
    }

    private boolean mayStart(Source source, OwnerStates states, long now) {
        int owner = states.owner();
        boolean vouched = source.urgency() == Urgency.VOUCHED;
        Urgency occupant = fetcher.occupant(source.peer(), Lane.of(true, source.peer(), owner));
        if ((occupant != null && (!vouched || occupant == Urgency.VOUCHED))
                || (source.urgency() == Urgency.LOW && fetcher.isFetchingForRound(source.stamp(), now))) {
            return false;
        }
        // A correct owner's writes never wait for another peer's transfer, unless this member is catching up.
        Urgency rivals = source.peer() == owner ? Urgency.VOUCHED : source.urgency();
        // Among f + 1 sources one is correct, so a stalled cluster does not depend on the pace that a liar chooses.
        boolean hurry = vouched && shares.stalled() && fetcher.count(owner, rivals) <= f;
        if (!hurry && fetcher.isProgressing(owner, rivals, now)) {
            return false;
        }
        boolean supplied = states.candidates().list().stream()
                .anyMatch(candidate -> candidate.bulk && candidate.source == source.peer());
        return (vouched || !supplied)
                && (source.urgency() != Urgency.LOW || shares.request(Shares.Account.BULK, owner, owner, now));
    }

    private void start(Source source, long now) {
        try {
            fetcher.start(source.peer(), true, peers.verify(source.peer(), source.stamp(), now), now);
            startedAt.put(source.peer(), now);
        } catch (MalformedException lie) {
            peers.markFaulty(source.peer(), String.valueOf(lie.getMessage()), now);
        }
    }
}
