package io.stillframe.internal.proof;

import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/**
 * A proof as it is written. Nothing in it is known to be true until {@link ProofChecker} has checked it.
 *
 * @param path from the request up to the challenge that was signed
 * @param members one for each member, by its number
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
public record ProofDocument(
        String cluster,
        ProofRequest request,
        PageRange page,
        List<Sibling> path,
        List<SignedEndorsement> signatures,
        List<PrunedState> members) {
    public static final String FORMAT = "stillframe proof 1";

    /** The other half of one pair in a challenge's tree. */
    public record Sibling(boolean onLeft, byte[] hash) {}

    /**
     * One member's signature.
     *
     * @param time when it took the challenge, in milliseconds since 1970 by its own clock
     */
    public record SignedEndorsement(int member, long time, byte[] signature) {}

    /** One member's timestamp, and its tree with all that is not covered left out. */
    public record PrunedState(long timestamp, List<ProofNode> tree) {}

    /** About how much memory its trees take. */
    public long heapBytes() {
        return members.stream()
                .flatMap(state -> state.tree.stream())
                .mapToLong(ProofNode::heapBytes)
                .sum();
    }

    /** The earliest of the signers' times. */
    public static Instant notBefore(List<SignedEndorsement> signatures) {
        return Instant.ofEpochMilli(
                signatures.stream().mapToLong(SignedEndorsement::time).min().orElseThrow());
    }

    /** One proof for what consecutive pages of one view cover together. Each must have passed the checker. */
    public static ProofDocument join(List<ProofDocument> pages) {
        if (pages.size() == 1) {
            return pages.get(0);
        }
        ProofDocument first = join(pages.subList(0, pages.size() / 2));
        ProofDocument second = join(pages.subList(pages.size() / 2, pages.size()));
        List<PrunedState> members = new ArrayList<>();
        for (int member = 0; member < first.members.size(); member++) {
            PrunedState state = first.members.get(member);
            members.add(new PrunedState(state.timestamp, union(state.tree, second.members.get(member).tree)));
        }
        return new ProofDocument(
                first.cluster,
                first.request,
                new PageRange(first.page.from(), second.page.before()),
                first.path,
                first.signatures,
                members);
    }

    private static List<ProofNode> union(List<ProofNode> first, List<ProofNode> second) {
        List<ProofNode> both = new ArrayList<>();
        for (int i = 0, j = 0; i < first.size(); i++, j++) {
            if (first.get(i) instanceof ProofNode.Hidden) {
                j = copySubtree(second, j, both);
            } else if (second.get(j) instanceof ProofNode.Hidden) {
                i = copySubtree(first, i, both);
            } else {
                both.add(first.get(i));
            }
        }
        return both;
    }

    /** Returns the index of the subtree's last node. */
    private static int copySubtree(List<ProofNode> tree, int root, List<ProofNode> out) {
        int at = root;
        for (int open = 1; open > 0; at++) {
            out.add(tree.get(at));
            open += tree.get(at) instanceof ProofNode.Split ? 1 : -1;
        }
        return at - 1;
    }
}
