package io.stillframe.internal.prover;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import io.stillframe.StillframeException;
import io.stillframe.internal.proof.CheckedProof;
import io.stillframe.internal.proof.Digests;
import io.stillframe.internal.proof.PageRange;
import io.stillframe.internal.proof.ProofChecker;
import io.stillframe.internal.proof.ProofDocument;
import io.stillframe.internal.proof.ProofEncoder;
import io.stillframe.internal.proof.ProofParser;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.MemberState;
import io.stillframe.internal.state.SelectedNames;
import io.stillframe.internal.state.View;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ProofsTest {
    private static final MemberState EMPTY = MemberState.EMPTY;
    private final Random random = new Random(1);

    private String anyName() {
        return random.ints(1 + random.nextInt(3), 0, 5)
                .mapToObj(List.of("a", "b", "/", "\uFF21", "\uD83D\uDE00")::get)
                .collect(Collectors.joining());
    }

    private MemberState anyState() {
        return Signers.state(IntStream.range(0, 2 * random.nextInt(25))
                .mapToObj(i -> i % 2 == 0 ? anyName() : "" + i)
                .toArray(String[]::new));
    }

    @Test
    void pagesShowExactlyWhatIsSelectedAndJoinToTheWholeProof() {
        for (int run = 0; run < 150; run++) {
            View view = Signers.view(anyState(), anyState(), anyState(), anyState());
            ProofRequest request = run % 2 == 0
                    ? Signers.prefix(run % 10 == 0 ? "" : anyName())
                    : Signers.names(anyName(), anyName(), anyName());
            List<String> names = new ArrayList<>();
            SelectedNames.visit(request.selection(), view, "", names::add);
            CheckedProof whole = Signers.check(Signers.text(Signers.prove(view, request, PageRange.WHOLE)));
            assertEquals(names, List.copyOf(whole.objects().objects().keySet()));
            for (String name : names) {
                for (int member = 0; member < 4; member++) {
                    Leaf leaf = view.state(member).get(name);
                    assertEquals(
                            leaf == null ? 0 : leaf.version(),
                            whole.objects().get(name).segment(member).version());
                }
            }

            List<ProofDocument> pages = new ArrayList<>();
            for (int i = 0, size = 1 + names.size() / 3; i < Math.max(1, names.size()); i += size) {
                pages.add(Signers.check(Signers.text(Signers.prove(
                                view,
                                request,
                                new PageRange(
                                        i == 0 ? null : names.get(i),
                                        i + size < names.size() ? names.get(i + size) : null))))
                        .document());
            }
            assertEquals(Signers.text(whole.document()), Signers.text(ProofDocument.join(pages)));
        }
    }

    @Test
    void noChangeOfAByteGoesUnnoticed() {
        View view =
                Signers.view(Signers.state("a", "1", "b", "\"x\"", "d", "2"), Signers.state("c", "3"), EMPTY, EMPTY);
        byte[] proof = Signers.text(Signers.prove(view, Signers.names("b", "c"), PageRange.WHOLE))
                .getBytes(UTF_8);
        for (int run = 0; run < 4 * proof.length; run++) {
            int at = run / 4;
            byte[] changed = proof.clone();
            switch (run % 4) {
                case 0 -> changed[at] ^= 1;
                case 1 -> changed[at] ^= (byte) (1 + random.nextInt(255));
                case 2 ->
                    changed = org.bouncycastle.util.Arrays.concatenate(
                            Arrays.copyOf(proof, at),
                            Arrays.copyOfRange(
                                    proof, at + 1 + random.nextInt(Math.min(40, proof.length - at)), proof.length));
                default ->
                    changed = org.bouncycastle.util.Arrays.concatenate(
                            Arrays.copyOf(proof, at + 1),
                            Arrays.copyOfRange(proof, random.nextInt(at + 1), proof.length));
            }
            byte[] input = changed;
            assertThrows(
                    StillframeException.class,
                    () -> ProofChecker.check(Signers.CLUSTER.trusted(), ProofParser.parse(input)),
                    () -> new String(input, UTF_8));
        }
    }

    @Test
    void theDeepestTreeAndTheLargestValueAreAdmitted() {
        String deepest = "~".repeat(Names.MAX_LENGTH);
        MemberState comb = Signers.state(deepest, "\"" + "\\\"".repeat((1 << 20) - 1) + "\"");
        for (int at = 0; at < Names.MAX_LENGTH; at++) {
            for (int bit = 0; bit < 7; bit++) {
                char other = (char) ('~' ^ 1 << bit);
                comb = other == 0x7f
                        ? comb
                        : comb.with(new Leaf(deepest.substring(0, at) + other, 1, new byte[] {'1'}));
            }
        }
        View view = Signers.view(comb, EMPTY, EMPTY, EMPTY);
        ProofRequest request = Signers.names(deepest);
        CheckedProof proof = Signers.check(Signers.text(Signers.prove(view, request, PageRange.WHOLE)));
        assertEquals(2 << 20, proof.objects().get(deepest).segment(0).value().length());
        assertEquals(2 * 1200 + 1, proof.document().members().get(0).tree().size());
        assertNull(Signers.sign(view, request, 0, 1, 2).prove(Signers.CLUSTER, request, PageRange.WHOLE, 64 << 10));
    }

    @Test
    void aTreeThatIsDeeperThanAnyStateIsRefusedEarly() {
        String splits = IntStream.range(0, 100_000)
                .mapToObj(i -> "{\"split\":\"" + (999_999 - i) + "\"}")
                .collect(Collectors.joining(","));
        String proof = Signers.text(Signers.prove(View.initial(4), Signers.prefix(""), PageRange.WHOLE))
                .replaceFirst("\\[]", "[" + splits + "]");
        assertTrue(assertThrows(StillframeException.class, () -> Signers.check(proof))
                .getMessage()
                .contains("1600 levels"));
    }

    @Test
    void twoProofsAreOrderedByTheirStampsOrShowAFork() {
        MemberState one = Signers.state("a", "1");
        MemberState two = Signers.state("a", "2");
        assertEquals(CheckedProof.Relation.SAME, relation(one, EMPTY, one, EMPTY));
        assertEquals(CheckedProof.Relation.EARLIER, relation(one, EMPTY, one, one));
        assertEquals(CheckedProof.Relation.LATER, relation(one, one, one, EMPTY));
        assertEquals(CheckedProof.Relation.FORK, relation(one, EMPTY, EMPTY, one));
        // The clocks are equal here.
        assertEquals(CheckedProof.Relation.FORK, relation(one, two, two, one));
    }

    private static CheckedProof.Relation relation(MemberState a, MemberState b, MemberState c, MemberState d) {
        return proofOf(a, b).relationTo(proofOf(c, d));
    }

    private static CheckedProof proofOf(MemberState first, MemberState second) {
        return Signers.check(Signers.text(
                Signers.prove(Signers.view(first, second, EMPTY, EMPTY), Signers.names("a"), PageRange.WHOLE)));
    }

    @Test
    void everyRequestOfAChallengeHasAPathToIt() {
        for (int count = 1; count < 20; count++) {
            List<byte[]> requests = IntStream.range(0, count)
                    .mapToObj(i -> Signers.names("n" + i).digest())
                    .toList();
            ChallengeTree tree = new ChallengeTree(requests);
            for (int i = 0; i < count; i++) {
                byte[] hash = requests.get(i);
                for (ProofDocument.Sibling sibling : tree.path(i)) {
                    hash = sibling.onLeft() ? Digests.pair(sibling.hash(), hash) : Digests.pair(hash, sibling.hash());
                }
                assertEquals(tree.root(), Hash.of(hash));
            }
        }
    }

    @Test
    void aProofThatWouldNotFitInMemoryIsRefusedWhileItIsRead() {
        byte[] proof = ProofEncoder.encode(Signers.prove(
                Signers.view(anyState(), anyState(), anyState(), anyState()), Signers.prefix(""), PageRange.WHOLE));
        assertEquals(
                ProofParser.TOO_LARGE,
                assertThrows(StillframeException.class, () -> ProofParser.parse(proof, proof.length))
                        .getMessage());
    }
}
