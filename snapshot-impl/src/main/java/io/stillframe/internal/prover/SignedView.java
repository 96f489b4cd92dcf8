package io.stillframe.internal.prover;

import io.stillframe.internal.proof.Coverage;
import io.stillframe.internal.proof.PageRange;
import io.stillframe.internal.proof.ProofDocument;
import io.stillframe.internal.proof.ProofNode;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.state.Branch;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.Tree;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A view that n - f members have signed under a challenge, and the path to that challenge from one request. It is
 * certified, and at least every view that was certified before the request was made.
 */
public record SignedView(
        View view, List<ProofDocument.SignedEndorsement> signatures, List<ProofDocument.Sibling> path) {
    @SuppressWarnings("ArrayRecordComponent") // Never compared.
    private record Subtree(Tree tree, byte[] low, byte[] high) {}

    /** About what a node takes in JSON, apart from its name and value. */
    private static final int NODE_BYTES = 64;

    /** The proof of one page of that request; or null, found out quickly, if that would take more than about so many bytes. */
    public @Nullable ProofDocument prove(Cluster cluster, ProofRequest request, PageRange page, long maxBytes) {
        Coverage coverage = new Coverage(request, page);
        List<ProofDocument.PrunedState> members = new ArrayList<>();
        long room = maxBytes;
        for (int member = 0; member < view.size() && room >= 0; member++) {
            List<ProofNode> nodes = new ArrayList<>();
            room = prune(member, coverage, nodes, room);
            members.add(new ProofDocument.PrunedState(view.stamp(member).timestamp(), nodes));
        }
        return room < 0 ? null : new ProofDocument(cluster.id(), request, page, path, signatures, members);
    }

    /** Returns the room that is left. It does not recurse, as a path can be too long for a thread's stack. */
    private long prune(int member, Coverage coverage, List<ProofNode> nodes, long maxBytes) {
        Deque<Subtree> ahead = new ArrayDeque<>();
        Tree root = view.state(member).root();
        if (root != null) {
            ahead.push(new Subtree(root, Coverage.START, Coverage.END));
        }
        long room = maxBytes;
        while (!ahead.isEmpty() && room >= 0) {
            Subtree next = ahead.pop();
            room -= NODE_BYTES;
            if (!coverage.overlaps(member, next.low(), next.high())) {
                nodes.add(new ProofNode.Hidden(next.tree().hash().toBytes()));
            } else if (next.tree() instanceof Branch branch) {
                byte[] split = branch.right().firstKey();
                nodes.add(new ProofNode.Split(split));
                room -= split.length;
                ahead.push(new Subtree(branch.right(), split, next.high()));
                ahead.push(new Subtree(branch.left(), next.low(), split));
            } else {
                Leaf leaf = next.tree().first();
                nodes.add(new ProofNode.Shown(leaf.key(), leaf.version(), leaf.value()));
                room -= leaf.key().length + leaf.value().length;
            }
        }
        return room;
    }
}
