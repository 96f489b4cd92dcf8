package io.stillframe.internal.prover;

import io.stillframe.internal.proof.Digests;
import io.stillframe.internal.proof.ProofDocument;
import io.stillframe.internal.state.Hash;
import java.util.ArrayList;
import java.util.List;

/** Hashes many requests into one challenge, so that they share its signatures. */
final class ChallengeTree {
    /** The requests, then their pairs, and so on. One that is left over moves up as it is. */
    private final List<List<byte[]>> levels = new ArrayList<>();

    ChallengeTree(List<byte[]> requests) {
        List<byte[]> level = requests;
        for (levels.add(level); level.size() > 1; levels.add(level)) {
            List<byte[]> pairs = new ArrayList<>();
            for (int i = 0; i < level.size(); i += 2) {
                pairs.add(i + 1 < level.size() ? Digests.pair(level.get(i), level.get(i + 1)) : level.get(i));
            }
            level = pairs;
        }
    }

    Hash root() {
        return Hash.of(levels.get(levels.size() - 1).get(0));
    }

    List<ProofDocument.Sibling> path(int request) {
        List<ProofDocument.Sibling> path = new ArrayList<>();
        for (int height = 0; height < levels.size(); height++) {
            int other = (request >> height) ^ 1;
            if (other < levels.get(height).size()) {
                path.add(new ProofDocument.Sibling(
                        other % 2 == 0, levels.get(height).get(other)));
            }
        }
        return path;
    }
}
