package io.stillframe.internal.simulation;

import io.stillframe.Transport;
import io.stillframe.internal.epoch.Status;
import io.stillframe.internal.packets.OfferReply;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.ProposalDigest;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.rogue.FrameDecoder;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.JsonValues;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.stillframe.internal.storage.Checkpoint;
import io.stillframe.internal.trust.Cluster;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;

/**
 * What must hold inside the cluster, checked from its frames and disks at the moment when it matters. A client would need
 * several more coincidences to notice that one of these was broken.
 */
final class Invariants {
    /** Longer than any reply. */
    private static final int SHORT_FRAME = 48;

    /** Who endorsed a view, and what was on its disk then. */
    private record Endorsement(int member, List<Stamp> saved) {}

    private final Cluster cluster;
    private final List<Host> hosts;
    private final int voteRound;
    /** What each member has endorsed, since its disk was new. */
    private final List<NavigableSet<List<Stamp>>> endorsed = new ArrayList<>();

    private final NavigableSet<List<Stamp>> certified = new TreeSet<>(Invariants::compare);
    /** What correct members offered, by nonce. */
    private final Map<Long, List<Stamp>> offers = new HashMap<>();

    /** The views that were sent whole or certified, by their digests. */
    private final Map<Hash, List<Stamp>> views = new HashMap<>();

    /** The endorsements that were sent as digests. They are checked once their view is known. */
    private final Map<Hash, List<Endorsement>> unchecked = new HashMap<>();

    private final BitSet lostDisks = new BitSet();

    Invariants(Cluster cluster, List<Host> hosts) {
        this.cluster = cluster;
        this.hosts = hosts;
        this.voteRound = RoundMessage.vote(cluster);
        for (int member = 0; member < cluster.n(); member++) {
            endorsed.add(new TreeSet<>(Invariants::compare));
        }
    }

    void diskLost(Host host) {
        lostDisks.set(host.number);
        endorsed.get(host.number).clear();
        unchecked.values().forEach(all -> all.removeIf(endorsement -> endorsement.member() == host.number));
    }

    /** A correct member's own stamp is on its disk before it leaves, and so is each endorsement, which extends a chain. */
    void sent(int from, int to, byte[] frame) {
        Host sender = hosts.get(from);
        if (sender.correct() && frame.length > Transport.MAX_FRAME_BYTES) {
            throw new SimulationFailure("Member " + from + " sent a frame of " + frame.length + " bytes.");
        }
        if (sender.correct()
                && frame.length < SHORT_FRAME
                && FrameDecoder.read(frame, cluster.n()) instanceof OfferReply reply) {
            List<Stamp> offered = offers.get(reply.nonce());
            if (reply.endorsed() && offered != null && hosts.get(to).correct()) {
                endorses(sender, offered);
            }
        }
        // A member says the same to all, so one listener is enough, and saves most of the decoding.
        if (!sender.correct() || to != (from + 1) % cluster.n()) {
            return;
        }
        Packet packet = FrameDecoder.read(frame, cluster.n());
        if (packet instanceof RoundMessage round) {
            sent(sender, round);
        } else if (packet instanceof ProposalDigest digest && digest.nonce() != RoundMessage.NO_NONCE) {
            unchecked
                    .computeIfAbsent(digest.digest(), first -> new ArrayList<>())
                    .add(endorsementBy(sender));
            checkDigest(digest.digest());
        }
    }

    private void sent(Host sender, RoundMessage round) {
        int from = sender.number;
        int number = round.position().round();
        boolean endorses =
                (number == RoundMessage.PROPOSE || number >= voteRound) && round.nonce() != RoundMessage.NO_NONCE;
        Checkpoint disk = sender.disk.synced();
        for (List<Stamp> vector : round.vectors()) {
            // A member that lost its disk hears its own stamps from the others.
            if (!lostDisks.get(from) && vector.get(from).compareTo(disk.view().stamp(from)) > 0) {
                throw new SimulationFailure(
                        "Member " + from + " showed " + vector.get(from) + " before its disk had it.");
            }
            if (number == RoundMessage.OFFER) {
                offers.put(round.nonce(), vector);
            }
            if (endorses || number == RoundMessage.OFFER) {
                endorses(sender, vector);
            }
            if (number == RoundMessage.PROPOSE) {
                learn(vector);
            }
        }
    }

    private void learn(List<Stamp> view) {
        Hash digest = ProposalDigest.of(view);
        views.put(digest, view);
        checkDigest(digest);
    }

    private void checkDigest(Hash digest) {
        List<Stamp> view = views.get(digest);
        if (view != null && unchecked.containsKey(digest)) {
            unchecked.remove(digest).forEach(endorsement -> check(endorsement, view));
        }
    }

    private static Endorsement endorsementBy(Host host) {
        return new Endorsement(host.number, host.disk.synced().view().stamps());
    }

    private void endorses(Host host, List<Stamp> vector) {
        check(endorsementBy(host), vector);
    }

    private void check(Endorsement endorsement, List<Stamp> vector) {
        String who = "Member " + endorsement.member() + " endorsed";
        if (!Stamp.leq(vector, endorsement.saved())) {
            throw new SimulationFailure(who + " " + vector + " with " + endorsement.saved() + " on disk.");
        }
        extend(endorsed.get(endorsement.member()), vector, who);
    }

    /** Certified views form a chain, are legal, and are on n - f disks, counting liars' and lost ones. */
    void certified(Host host, View view) {
        if (!host.correct() || !extend(certified, view.stamps(), "Correct members certified")) {
            return;
        }
        learn(view.stamps());
        long disks = hosts.stream()
                .filter(each -> !each.correct()
                        || lostDisks.get(each.number)
                        || view.leq(each.disk.synced().view()))
                .count();
        if (disks < cluster.quorum()) {
            throw new SimulationFailure(
                    "Member " + host.number + " certified " + view + ", which is on " + disks + " disks.");
        }
        for (Host owner : hosts) {
            if (!owner.correct()) {
                Stamped stamped = view.get(owner.number);
                Stamped.checked(stamped.stamp(), stamped.state(), cluster.limits());
                stamped.state().from("").forEachRemaining(this::requireLegal);
            }
        }
    }

    private void requireLegal(Leaf segment) {
        Names.check(segment.name());
        JsonValues.checkStored(segment.value(), cluster.limits());
    }

    /** No fault of the network or of a disk, and no liar, can make a correct member look like a liar. */
    void accusesNoCorrectMember(Host host) {
        for (Status.Peer peer : host.status().peers()) {
            if (host.correct()
                    && peer.lastFault() != null
                    && hosts.get(peer.member()).correct()) {
                throw new SimulationFailure(
                        "Member " + host.number + " accused member " + peer.member() + ": " + peer.lastFault());
            }
        }
    }

    /** Adds a vector to a chain, and says whether it was new. */
    private static boolean extend(NavigableSet<List<Stamp>> chain, List<Stamp> vector, String who) {
        if (!chain.add(vector)) {
            return false;
        }
        List<Stamp> below = chain.lower(vector);
        List<Stamp> above = chain.higher(vector);
        List<Stamp> rival = below != null && !Stamp.leq(below, vector)
                ? below
                : above != null && !Stamp.leq(vector, above) ? above : null;
        if (rival != null) {
            throw new SimulationFailure(who + " two views that conflict: " + rival + " and " + vector + ".");
        }
        return true;
    }

    /** A total order that agrees with the lattice's. */
    private static int compare(List<Stamp> a, List<Stamp> b) {
        int order = 0;
        for (int member = 0; order == 0 && member < a.size(); member++) {
            order = a.get(member).compareTo(b.get(member));
        }
        return order;
    }
}
