package io.stillframe.internal.prover;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.proof.CheckedProof;
import io.stillframe.internal.proof.Ed25519Key;
import io.stillframe.internal.proof.PageRange;
import io.stillframe.internal.proof.ProofChecker;
import io.stillframe.internal.proof.ProofDocument;
import io.stillframe.internal.proof.ProofEncoder;
import io.stillframe.internal.proof.ProofParser;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.proof.TrustedCluster;
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.safety.Challenge;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.trust.Limits;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.BiPredicate;
import java.util.stream.IntStream;

/** Four members who sign whatever a test gives them. */
final class Signers {
    static final List<Identity> IDENTITIES = IntStream.range(0, 4)
            .mapToObj(seed -> Identity.generate(new Random(seed)))
            .toList();
    static final Cluster CLUSTER = new Cluster(
            "vectors", IDENTITIES.stream().map(Identity::publicKeys).toList(), 1, Algorithm.LOG_F, Limits.DEFAULT);
    /** The keys as a client checks them. */
    static final TrustedCluster TRUSTED = new TrustedCluster(
            CLUSTER.id(),
            1,
            CLUSTER.keys().stream()
                    .<BiPredicate<byte[], byte[]>>map(key -> new Ed25519Key(Arrays.copyOf(key.encoded(), 32)))
                    .toList());

    static final long TIME = 1_790_000_000_000L;

    private Signers() {}

    /** A state of names and values in turn, with versions that count up. */
    static MemberState state(String... namesAndValues) {
        MemberState state = MemberState.EMPTY;
        for (int i = 0; i < namesAndValues.length; i += 2) {
            state = state.with(new Leaf(namesAndValues[i], i / 2 + 1, namesAndValues[i + 1].getBytes(UTF_8)));
        }
        return state;
    }

    static View view(MemberState... states) {
        return new View(IntStream.range(0, 4)
                .mapToObj(owner -> new Stamped(
                        new Stamp(owner, states[owner].newest(), states[owner].hash(), new byte[0]), states[owner]))
                .toList());
    }

    static ProofRequest names(String... names) {
        return new ProofRequest("a-nonce", Selection.Named.of(List.of(names)), ProofRequest.ALL_MEMBERS);
    }

    static ProofRequest prefix(String prefix) {
        return new ProofRequest("a-nonce", new Selection.Prefixed(prefix), ProofRequest.ALL_MEMBERS);
    }

    /** The challenge of a request that shares it with two others. */
    static ChallengeTree challenge(ProofRequest request) {
        return new ChallengeTree(List.of(
                names("first").digest(), request.digest(), names("third").digest()));
    }

    static byte[] statement(View view, ProofRequest request, int signer) {
        return new Challenge(challenge(request).root(), TIME + signer).statement(CLUSTER, signer, view.stamps());
    }

    static SignedView sign(View view, ProofRequest request, int... signers) {
        return new SignedView(
                view,
                IntStream.of(signers)
                        .mapToObj(signer -> new ProofDocument.SignedEndorsement(
                                signer, TIME + signer, IDENTITIES.get(signer).sign(statement(view, request, signer))))
                        .toList(),
                challenge(request).path(1));
    }

    static ProofDocument prove(View view, ProofRequest request, PageRange page) {
        return sign(view, request, 0, 1, 2).prove(CLUSTER, request, page, Long.MAX_VALUE);
    }

    static String text(ProofDocument proof) {
        return new String(ProofEncoder.encode(proof), UTF_8).strip();
    }

    /** Checks with the members' own library, which is faster. */
    static CheckedProof check(String proof) {
        return ProofChecker.check(CLUSTER.trusted(), ProofParser.parse(proof.getBytes(UTF_8)));
    }
}
