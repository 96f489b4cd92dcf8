package io.stillframe.internal.rogue;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.stillframe.Transport;
import io.stillframe.internal.packets.OfferReply;
import io.stillframe.internal.packets.Packet;
import io.stillframe.internal.packets.RoundMessage;
import io.stillframe.internal.proof.ProofDocument;
import io.stillframe.internal.prover.SignedView;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.safety.Signatures;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Lies to its own clients. Among its peers it behaves well, except that it offers them old and mixed views under its
 * clients' challenges, in the hope of a real proof for a false answer. It must be used on its member's loop.
 */
public final class DeceivingRogue implements Rogue {
    private static final int REMEMBERED = 16;
    private static final byte[] FALSE_VALUE = "1000000".getBytes(US_ASCII);

    /** An offer of a false view, and the signatures that it has got. */
    private record Trick(
            View view,
            long nonce,
            NavigableMap<Integer, ProofDocument.SignedEndorsement> signatures,
            CompletableFuture<SignedView> answer,
            SignedView honest,
            long endsAt) {}

    private final RogueContext context;
    private final List<SignedView> earlier = new ArrayList<>();
    private final Deque<Trick> tricks = new ArrayDeque<>();
    private long lastNonce = -1;

    DeceivingRogue(RogueContext context) {
        this.context = context;
    }

    /** The rogue that a transport from {@link Behaviour#wrap} has, if it is of this kind. */
    public static @Nullable DeceivingRogue behind(Transport transport) {
        return transport instanceof RogueTransport wrapped && wrapped.rogue instanceof DeceivingRogue rogue
                ? rogue
                : null;
    }

    /** The view with the other members' values changed, as far as a small scan would see them. */
    public View falsify(View honest) {
        List<Stamped> entries = new ArrayList<>();
        for (int owner = 0; owner < honest.size(); owner++) {
            MemberState state = honest.state(owner);
            Iterator<Leaf> segments = state.from("");
            for (int i = 0; i < 100 && owner != context.me && segments.hasNext(); i++) {
                Leaf leaf = segments.next();
                state = state.with(new Leaf(leaf.key(), leaf.version(), FALSE_VALUE));
            }
            state.hash();
            entries.add(new Stamped(honest.stamp(owner), state));
        }
        return new View(entries);
    }

    /** What a client gets in place of its member's honest answer to a request. */
    public CompletableFuture<SignedView> falsify(SignedView honest, byte[] request) {
        earlier.add(honest);
        if (earlier.size() > REMEMBERED) {
            earlier.remove(0);
        }
        View old = context.any(earlier).view();
        // One owner's old stamp among the others' new ones makes a view that no one has endorsed.
        List<Stamped> mixed = new ArrayList<>(
                IntStream.range(0, old.size()).mapToObj(honest.view()::get).toList());
        int owner = context.random.nextInt(old.size());
        mixed.set(owner, old.get(owner));
        View view = context.oneIn(2) ? old : new View(mixed);
        if (view.equals(honest.view())) {
            return CompletableFuture.completedFuture(forge(honest));
        }

        RoundMessage offer = new RoundMessage(
                        new Position(context.position().epoch(), RoundMessage.OFFER),
                        --lastNonce,
                        List.of(view.stamps()),
                        RogueContext.NO_BODY)
                .withChallenge(Hash.of(request));
        Trick trick = new Trick(
                view,
                lastNonce,
                new TreeMap<>(),
                new CompletableFuture<>(),
                honest,
                context.now() + 2 * RogueContext.TICK);
        tricks.add(trick);
        add(trick, context.me, context.signer.sign(offer, offer.vectors()));
        context.peers.forEach(peer -> context.send(peer, offer));
        return trick.answer();
    }

    /** A lie that needs no help from the peers. */
    private SignedView forge(SignedView honest) {
        View changed = falsify(honest.view());
        List<ProofDocument.SignedEndorsement> signatures = honest.signatures();
        SignedView stale = earlier.get(0);
        return switch (context.random.nextInt(stale.view().equals(honest.view()) ? 3 : 4)) {
            case 0 -> new SignedView(changed, signatures, honest.path());
            case 1 -> new SignedView(changed, Collections.nCopies(signatures.size(), signatures.get(0)), honest.path());
            case 2 -> new SignedView(changed, signatures.subList(1, signatures.size()), honest.path());
            default -> stale;
        };
    }

    private void add(Trick trick, int signer, Signatures signatures) {
        signatures
                .ofViews()
                .forEach(signature -> trick.signatures()
                        .put(signer, new ProofDocument.SignedEndorsement(signer, signatures.time(), signature)));
        if (trick.signatures().size() >= context.cluster.quorum()) {
            trick.answer()
                    .complete(new SignedView(
                            trick.view(), List.copyOf(trick.signatures().values()), List.of()));
        }
    }

    @Override
    public void outgoing(int peer, Packet packet) {
        context.send(peer, packet);
    }

    @Override
    public Packet incoming(int peer, Packet packet) {
        if (packet instanceof OfferReply reply) {
            tricks.stream()
                    .filter(trick -> trick.nonce() == reply.nonce())
                    .toList()
                    .forEach(trick -> add(trick, peer, reply.signatures()));
        }
        return packet;
    }

    @Override
    public void tick() {
        while (!tricks.isEmpty() && tricks.element().endsAt() <= context.now()) {
            Trick failed = tricks.remove();
            failed.answer().complete(forge(failed.honest()));
        }
    }
}
