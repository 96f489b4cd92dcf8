package io.stillframe.internal.packets;

import io.stillframe.Transport;
import io.stillframe.internal.agreement.Agreements;
import io.stillframe.internal.rounds.Position;
import io.stillframe.internal.safety.Certifier;
import io.stillframe.internal.safety.Signatures;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.wire.MalformedException;
import io.stillframe.internal.wire.Reader;
import io.stillframe.internal.wire.Writer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * All that one member tells another in one round. On the wire each distinct stamp stands once, and an initial one takes a byte.
 *
 * @param nonce in Collect or an offer, the sender's fresh nonce; later, the receiver's nonce if the sender endorses the vectors
 *     under it; otherwise {@link #NO_NONCE}
 * @param vectors stamp vectors, each with member i's stamp at index i
 * @param body in Collect or an offer, the delta that leads to the sender's own stamp, if that is new and small; in the rounds of the agreement,
 *     its message, whose values are indexes into the vectors; otherwise empty
 * @param busy whether the sender has clients waiting for the rounds; in Propose, for those of a later epoch
 * @param wantsDigest in Collect, whether the receiver may send this epoch's proposal as a {@link ProposalDigest}
 * @param challenge in Collect or an offer, if the sender wants the endorsements under this nonce to be signed
 * @param signatures of the vectors, if they are endorsed under a nonce that came with a challenge
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record RoundMessage(
        Position position,
        long nonce,
        List<List<Stamp>> vectors,
        byte[] body,
        boolean busy,
        boolean wantsDigest,
        @Nullable Hash challenge,
        Signatures signatures)
        implements Packet {
    static final int TAG = 2;

    public static final long NO_NONCE = Certifier.NO_NONCE;

    /** Not a round of an epoch: an offer, which its sender makes while it is idle. */
    public static final int OFFER = Position.IDLE;
    /** The first round of an epoch. */
    public static final int COLLECT = 1;
    /** The second round of an epoch, and the first of its agreement. */
    public static final int PROPOSE = 2;

    /** A message of a member that is not busy. */
    public RoundMessage(Position position, long nonce, List<List<Stamp>> vectors, byte[] body) {
        this(position, nonce, vectors, body, false);
    }

    /** A message that has no part in a proof. */
    public RoundMessage(Position position, long nonce, List<List<Stamp>> vectors, byte[] body, boolean busy) {
        this(position, nonce, vectors, body, busy, false, null, Signatures.NONE);
    }

    public RoundMessage withChallenge(@Nullable Hash challenge) {
        return new RoundMessage(position, nonce, vectors, body, busy, wantsDigest, challenge, signatures);
    }

    /** This message as an endorsement of its vectors. */
    public RoundMessage endorsing(long nonce, Signatures signatures) {
        return new RoundMessage(position, nonce, vectors, body, busy, wantsDigest, challenge, signatures);
    }

    public RoundMessage withFlags(boolean busy, boolean wantsDigest) {
        return new RoundMessage(position, nonce, vectors, body, busy, wantsDigest, challenge, signatures);
    }

    public RoundMessage withVectors(List<List<Stamp>> vectors) {
        return new RoundMessage(position, nonce, vectors, body, busy, wantsDigest, challenge, signatures);
    }

    public RoundMessage withBody(byte[] body) {
        return new RoundMessage(position, nonce, vectors, body, busy, wantsDigest, challenge, signatures);
    }

    /** The round after the last that the agreement may take. */
    public static int vote(Cluster cluster) {
        return PROPOSE + Agreements.maxRounds(cluster.algorithm(), cluster.n(), cluster.f());
    }

    /** The last round of an epoch. */
    public static int second(Cluster cluster) {
        return vote(cluster) + 1;
    }

    static RoundMessage read(Reader in, int n) {
        Position position = Position.read(in);
        long nonce = in.i64();
        List<Stamp> table = new ArrayList<>();
        // No round has a correct member mention more than n views.
        for (int count = in.below(n * n + 1); count > 0; count--) {
            table.add(Stamp.read(in, n));
        }
        List<List<Stamp>> vectors = new ArrayList<>();
        for (int count = in.below(n + 1); count > 0; count--) {
            List<Stamp> vector = new ArrayList<>(n);
            for (int owner = 0; owner < n; owner++) {
                int index = in.below(table.size() + 1);
                Stamp stamp = index == 0 ? Stamp.initial(owner) : table.get(index - 1);
                if (stamp.owner() != owner) {
                    throw new MalformedException("a vector has one member's stamp in another's place");
                }
                vector.add(stamp);
            }
            vectors.add(vector);
        }
        return new RoundMessage(
                position,
                nonce,
                vectors,
                in.sized(Transport.MAX_FRAME_BYTES),
                in.flag(),
                in.flag(),
                in.flag() ? Hash.read(in) : null,
                Signatures.read(in, n));
    }

    @Override
    public void write(Writer out) {
        position.write(out.u8(TAG)).i64(nonce);
        Map<Stamp, Integer> table = new LinkedHashMap<>();
        Writer indexes = new Writer().number(vectors.size());
        for (List<Stamp> vector : vectors) {
            for (Stamp stamp : vector) {
                indexes.number(stamp.timestamp() == 0 ? 0 : table.computeIfAbsent(stamp, unseen -> table.size() + 1));
            }
        }
        out.number(table.size());
        table.keySet().forEach(stamp -> stamp.write(out));
        out.raw(indexes.toBytes()).sized(body).flag(busy).flag(wantsDigest).flag(challenge != null);
        if (challenge != null) {
            challenge.write(out);
        }
        signatures.write(out);
    }
}
