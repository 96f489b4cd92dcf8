package io.stillframe.internal.proof;

import io.stillframe.Snapshots;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;

/** A proof that has passed the checker, and what it shows. */
public final class CheckedProof {
    /** How one proof's instant relates to another's. */
    public enum Relation {
        EARLIER,
        SAME,
        LATER,
        FORK
    }

    private final ProofDocument document;
    private final List<byte[]> roots;
    private final Snapshots<String> objects;

    CheckedProof(ProofDocument document, List<byte[]> roots, Snapshots<String> objects) {
        this.document = document;
        this.roots = roots;
        this.objects = objects;
    }

    public ProofDocument document() {
        return document;
    }

    /** The covered objects, with each value as its JSON. With an owner, each has only that member's segment. */
    public Snapshots<String> objects() {
        return objects;
    }

    public List<Integer> signers() {
        return document.signatures().stream()
                .map(ProofDocument.SignedEndorsement::member)
                .toList();
    }

    /** The earliest of the signers' times. The view has every write that was acknowledged before then, if the clocks are right. */
    public Instant notBefore() {
        return ProofDocument.notBefore(document.signatures());
    }

    /** Compares stamps, not clocks alone, since a liar can sign several states under one timestamp. */
    public Relation relationTo(CheckedProof other) {
        boolean lower = false;
        boolean higher = false;
        for (int member = 0; member < roots.size(); member++) {
            int order =
                    objects.clock().get(member).compareTo(other.objects.clock().get(member));
            order = order != 0 ? order : Arrays.compareUnsigned(roots.get(member), other.roots.get(member));
            lower |= order < 0;
            higher |= order > 0;
        }
        return lower && higher ? Relation.FORK : lower ? Relation.EARLIER : higher ? Relation.LATER : Relation.SAME;
    }
}
