package io.stillframe.internal.gradecast;

import java.util.List;

/** A claim with its leader's signature, with one vote, or with the n - f votes that certify it. None is checked yet. */
public record Signed<T>(Claim<T> claim, List<Signature> signatures) {
    public Signed {
        signatures = List.copyOf(signatures);
    }

    public Signed(Claim<T> claim, Signature signature) {
        this(claim, List.of(signature));
    }
}
