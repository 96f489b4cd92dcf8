package io.stillframe.client;

import com.fasterxml.jackson.core.type.TypeReference;
import io.stillframe.Snapshots;
import io.stillframe.internal.proof.CheckedProof;
import io.stillframe.internal.proof.ProofEncoder;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.typed.TypedStillframe;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;

/**
 * A proof that has been checked: n - f members have signed that some objects had these values at one instant, which was
 * after its nonce was chosen. That holds while at most f members lie. It does not say that a liar's own value is true.
 */
public final class Proof {
    /** How one proof's instant relates to another's. */
    public enum Order {
        /** This one lacks a write that the other has. */
        EARLIER,
        /** They have the same writes. */
        SAME,
        /** This one has a write that the other lacks. */
        LATER,
        /** Each has a write that the other lacks, so more than f members are faulty: see {@link Proof#signersOfBoth}. */
        FORK
    }

    private final CheckedProof checked;

    Proof(CheckedProof checked) {
        this.checked = checked;
    }

    /**
     * The objects that it covers: those that were named, empty ones too, or all that hold something under the prefix. If
     * there is an {@link #owner}, each has that member's segment as its only one.
     */
    public <T> Snapshots<T> objects(Class<T> type) {
        return TypedStillframe.read(checked.objects(), type);
    }

    /** Like {@link #objects(Class)}, for a generic type. */
    public <T> Snapshots<T> objects(TypeReference<T> type) {
        return TypedStillframe.read(checked.objects(), type.getType());
    }

    /** The prefix under which no object is left out, unless the proof is for names. */
    public Optional<String> prefix() {
        return checked.document().request().selection() instanceof Selection.Prefixed prefixed
                ? Optional.of(prefixed.prefix())
                : Optional.empty();
    }

    /** The one member whose segments it covers, if it is the proof of a write. */
    public OptionalInt owner() {
        int owner = checked.document().request().owner();
        return owner == ProofRequest.ALL_MEMBERS ? OptionalInt.empty() : OptionalInt.of(owner);
    }

    /** The id of its cluster. */
    public String cluster() {
        return checked.document().cluster();
    }

    /** The nonce that it was asked for with. Whoever chose that at random knows that the proof is newer. */
    public String nonce() {
        return checked.document().request().nonce();
    }

    /** Every member's timestamp at its instant. */
    public List<Long> clock() {
        return checked.objects().clock();
    }

    /** The members that signed it, in order. */
    public List<Integer> signers() {
        return checked.signers();
    }

    /** It has every write that was acknowledged before this time, as far as the correct signers' clocks are right. */
    public Instant notBefore() {
        return checked.notBefore();
    }

    /** Compares the instants of two proofs, whichever objects they cover. They must be of one cluster. */
    public Order compare(Proof other) {
        if (!cluster().equals(other.cluster())
                || clock().size() != other.clock().size()) {
            throw new IllegalArgumentException("the proofs are of different clusters");
        }
        return Order.valueOf(checked.relationTo(other.checked).name());
    }

    /** The members that signed both proofs. If those are a fork, there are more than f, and each has broken the protocol. */
    public List<Integer> signersOfBoth(Proof other) {
        return signers().stream().filter(other.signers()::contains).toList();
    }

    /** The proof as JSON, to save or to hand to someone else. */
    public byte[] toBytes() {
        return ProofEncoder.encode(checked.document());
    }
}
