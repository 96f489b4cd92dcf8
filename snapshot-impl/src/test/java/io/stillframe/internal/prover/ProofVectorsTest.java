package io.stillframe.internal.prover;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.stillframe.StillframeException;
import io.stillframe.internal.proof.CheckedProof;
import io.stillframe.internal.proof.PageRange;
import io.stillframe.internal.proof.ProofChecker;
import io.stillframe.internal.proof.ProofParser;
import io.stillframe.internal.proof.ProofRequest;
import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.state.Stamped;
import io.stillframe.internal.state.View;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.NoSuchAlgorithmException;
import java.util.ArrayList;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

/** Makes the published test vectors, and checks that the verifier judges each as it must. Released ones never change. */
class ProofVectorsTest {
    private static final Path PUBLISHED = Path.of("../docs/proof-vectors.json");
    private static final ObjectMapper JSON = new ObjectMapper();
    private static final View VIEW = Signers.view(
            Signers.state(
                    "stock", "12", "shop/a", "\"what?\"", "shop/b", "{\"n\":1.50,\"n\":\"\\u00e9\"}", "köln", "null"),
            Signers.state("stock", "30", "\uD83D\uDE00", "1", "\uFF21", "2"),
            Signers.state(),
            Signers.state("shop/c", "[]", "zone", "true"));
    private static final ProofRequest STOCK = Signers.names("stock");

    private final ObjectNode file = JSON.createObjectNode();
    private final ArrayNode vectors = JSON.createArrayNode();

    @Test
    void theVerifierJudgesEachVectorAndThePublishedOnesAreThese() throws Exception {
        ArrayNode members = file.putObject("cluster")
                .put("format", 1)
                .put("id", Signers.CLUSTER.id())
                .put("f", 1)
                .putArray("members");
        Signers.CLUSTER
                .keys()
                .forEach(key -> members.add(JSON.createObjectNode()
                        .put("member", members.size())
                        .put("publicKey", Base64.getEncoder().encodeToString(key.encoded()))));
        valid();
        changedContent();
        falseSignatures();
        malformed();
        file.set("vectors", vectors);
        Path made = Files.writeString(
                Files.createDirectories(Path.of("target")).resolve("proof-vectors.json"), file.toPrettyString() + "\n");
        assertEquals(JSON.readTree(made.toFile()), JSON.readTree(PUBLISHED.toFile()), "they differ from " + made);
    }

    private void valid() throws NoSuchAlgorithmException {
        accept("one object", whole(STOCK), "stock 0 1 12", "stock 1 1 30");
        accept("an object that no one has", whole(Signers.names("absent")));
        accept(
                "several names",
                whole(Signers.names("köln", "nothing", "\uFF21", "\uD83D\uDE00")),
                "köln 0 4 null",
                "\uFF21 1 3 2",
                "\uD83D\uDE00 1 2 1");
        String b = "shop/b 0 3 {\"n\":1.50,\"n\":\"\\u00e9\"}";
        accept("a prefix", whole(Signers.prefix("shop/")), "shop/a 0 2 \"what?\"", b, "shop/c 3 1 []");
        accept(
                "a page of a prefix",
                Signers.text(Signers.prove(VIEW, Signers.prefix(""), new PageRange("shop/b", "stock"))),
                b,
                "shop/c 3 1 []");
        accept(
                "a page of names that no one has",
                Signers.text(Signers.prove(VIEW, Signers.names("a", "b"), new PageRange(null, "b"))));
        accept("a write", whole(new ProofRequest("a-nonce", STOCK.selection(), 1)), "stock 1 1 30");
        accept("four signers", signedBy(0, 1, 2, 3), "stock 0 1 12", "stock 1 1 30");
        accept(
                "a signature that holds only with the cofactor",
                withFirstSignature(crafted(CraftedSignatures.OF_ORDER_EIGHT)),
                "stock 0 1 12",
                "stock 1 1 30");
    }

    private void changedContent() {
        String proof = whole(STOCK);
        refuse("a changed value", edit(proof, "\"value\":\"30\"", "\"value\":\"31\""), "did not sign");
        refuse(
                "a changed version",
                edit(proof, "\"version\":1,\"value\":\"30\"", "\"version\":2,\"value\":\"30\""),
                "did not sign");
        refuse("a changed timestamp", edit(proof, "\"timestamp\":4", "\"timestamp\":5"), "did not sign");
        refuse("an omitted member", edit(proof, "{\"timestamp\":0,\"tree\":[]},", ""), "4 members");
        refuse(
                "a segment hidden behind its hash",
                edit(proof, "{\"object\":\"stock\",\"version\":1,\"value\":\"30\"}", hashOf(1, "stock")),
                "leaves out");
        refuse(
                "an object omitted from a prefix",
                edit(
                        whole(Signers.prefix("shop/")),
                        "{\"object\":\"shop/c\",\"version\":1,\"value\":\"[]\"}",
                        hashOf(3, "shop/c")),
                "leaves out");
        refuse(
                "a page that claims to be the last",
                edit(
                        Signers.text(Signers.prove(VIEW, Signers.prefix(""), new PageRange(null, "shop/b"))),
                        "\"before\":\"shop/b\",",
                        ""),
                "leaves out");
        refuse(
                "a page with no object",
                Signers.text(Signers.prove(VIEW, Signers.prefix(""), new PageRange("a", "b"))),
                "no object");
        refuse(
                "a subtree that is shown needlessly",
                edit(proof, hashOf(3, "zone"), "{\"object\":\"zone\",\"version\":2,\"value\":\"true\"}"),
                "does not cover");
        refuse("a stale view under a new nonce", edit(proof, "a-nonce", "a-new-nonce"), "did not sign");
        refuse(
                "another name that is also absent",
                edit(whole(Signers.names("absent")), "absent", "absenz"),
                "did not sign");
        refuse(
                "one member too many",
                edit(proof, "{\"timestamp\":0,\"tree\":[]},", "{\"timestamp\":0,\"tree\":[]},".repeat(2)),
                "4 members");
        refuse("an owner who is no member", whole(new ProofRequest("a-nonce", STOCK.selection(), 4)), "4 members");
        refuse(
                "a page of names with none of them",
                Signers.text(Signers.prove(VIEW, STOCK, new PageRange("t", null))),
                "no object");
        refuse("a segment on the wrong side of its branch", signedTree("x", "z", "m"), "out of order");
        refuse("another cluster", edit(proof, "vectors", "other"), "from cluster other");
    }

    private void falseSignatures() throws NoSuchAlgorithmException {
        refuse("signers out of order", signedBy(1, 0, 2), "not distinct");
        refuse("too few signers", signedBy(0, 1), "needs 3");
        refuse("one signer counted twice", signedBy(0, 1, 1), "not distinct");
        refuse("a signer who is no member", edit(whole(STOCK), "\"member\":2", "\"member\":4"), "not distinct");
        refuse("a changed time", edit(whole(STOCK), "" + Signers.TIME, "" + (Signers.TIME + 9)), "did not sign");
        refuse(
                "a false signature beside enough true ones",
                edit(signedBy(0, 1, 2, 3), "" + (Signers.TIME + 3), "1"),
                "member 3 did not sign");
        refuse(
                "an S that is not reduced",
                withFirstSignature(CraftedSignatures.withLargeS(crafted(BigInteger.ONE))),
                "did not sign");
        refuse(
                "an R whose y is not reduced",
                withFirstSignature(crafted(CraftedSignatures.P.add(BigInteger.ONE))),
                "did not sign");
        refuse("an R with a negative zero", withFirstSignature(crafted(BigInteger.ONE.setBit(255))), "did not sign");
    }

    private void malformed() {
        String proof = whole(STOCK);
        refuse(
                "a key given twice",
                edit(proof, "\"value\":\"30\"", "\"value\":\"99\",\"value\":\"30\""),
                "given twice");
        refuse(
                "a key given twice, once with an escape",
                edit(proof, "\"value\":\"30\"", "\"v\\u0061lue\":\"99\",\"value\":\"30\""),
                "given twice");
        refuse("an unknown key", edit(proof, "\"nonce\"", "\"note\":\"all is well\",\"nonce\""), "no key");
        refuse("names and a prefix", edit(proof, "\"names\"", "\"prefix\":\"\",\"names\""), "either");
        refuse(
                "names out of order",
                edit(whole(Signers.names("a", "b")), "[\"a\",\"b\"]", "[\"b\",\"a\"]"),
                "rising order");
        refuse("a later format", edit(proof, "proof 1", "proof 2"), "this release reads");
        refuse("a number with a fraction", edit(proof, "\"timestamp\":4", "\"timestamp\":4.0"), "whole number");
        refuse(
                "hex in upper case",
                edit(proof, hashOf(3, "zone"), hashOf(3, "zone").toUpperCase(Locale.ROOT)),
                "lower case");
        refuse(
                "half a character for a question mark",
                edit(whole(Signers.prefix("shop/")), "what?", "what\\ud800"),
                "surrogate");
        refuse(
                "an empty tree as a hash",
                edit(
                        whole(new ProofRequest("a-nonce", STOCK.selection(), 1)),
                        "\"tree\":[]",
                        "\"tree\":[\"" + Hash.ZERO + "\"]"),
                "empty tree");
        refuse(
                "a node after the end of a tree",
                edit(proof, hashOf(3, "zone"), hashOf(3, "zone") + "," + hashOf(3, "zone")),
                "not one tree");
        refuse("text after the proof", proof + "{}", "trailing");
    }

    private void accept(String name, String proof, String... segments) {
        ArrayNode shown = vectors.addObject()
                .put("name", name)
                .put("valid", true)
                .put("proof", proof)
                .putArray("segments");
        List<String> found = new ArrayList<>();
        check(proof)
                .objects()
                .objects()
                .values()
                .forEach(object -> object.segments().stream()
                        .filter(segment -> !segment.isEmpty())
                        .forEach(segment -> {
                            found.add(object.object() + " " + segment.member() + " " + segment.version() + " "
                                    + segment.value());
                            shown.addObject()
                                    .put("object", object.object())
                                    .put("member", segment.member())
                                    .put("version", segment.version())
                                    .put("value", segment.value());
                        }));
        assertEquals(List.of(segments), found, name);
    }

    private void refuse(String name, String proof, String cause) {
        vectors.addObject().put("name", name).put("valid", false).put("proof", proof);
        String message = assertThrows(StillframeException.class, () -> check(proof), name)
                .getMessage();
        assertTrue(message.contains(cause), name + ": " + message);
    }

    private static CheckedProof check(String proof) {
        return ProofChecker.check(Signers.TRUSTED, ProofParser.parse(proof.getBytes(UTF_8)));
    }

    private static String whole(ProofRequest request) {
        return Signers.text(Signers.prove(VIEW, request, PageRange.WHOLE));
    }

    private static String signedBy(int... signers) {
        return Signers.text(
                Signers.sign(VIEW, STOCK, signers).prove(Signers.CLUSTER, STOCK, PageRange.WHOLE, Long.MAX_VALUE));
    }

    /** A proof that is right in all but the order of its names: member 0 has one branch, and it is signed as it stands. */
    private static String signedTree(String left, String right, String split) {
        Leaf first = new Leaf(left, 1, new byte[] {'1'});
        Leaf second = new Leaf(right, 1, new byte[] {'2'});
        ProofRequest all = Signers.prefix("");
        View view = View.initial(4)
                .join(Stamped.withoutState(new Stamp(
                        0, 1, Hash.ofBranch(first.hash(), second.hash(), split.getBytes(UTF_8)), new byte[0])));
        String tree =
                "[{\"split\":\"%s\"},{\"object\":\"%s\",\"version\":1,\"value\":\"1\"},{\"object\":\"%s\",\"version\":1,\"value\":\"2\"}]"
                        .formatted(split, left, right);
        return Signers.text(Signers.prove(view, all, PageRange.WHOLE)).replaceFirst("\\[]", tree);
    }

    private static byte[] crafted(BigInteger r) throws NoSuchAlgorithmException {
        return CraftedSignatures.withR(
                r,
                Signers.IDENTITIES.get(0),
                Signers.CLUSTER.keys().get(0).encoded(),
                Signers.statement(VIEW, STOCK, 0));
    }

    private static String withFirstSignature(byte[] signature) {
        return whole(STOCK).replaceFirst("[0-9a-f]{128}", HexFormat.of().formatHex(signature));
    }

    private static String hashOf(int member, String name) {
        return "\"" + VIEW.state(member).get(name).hash() + "\"";
    }

    private static String edit(String proof, String old, String replacement) {
        assertTrue(proof.contains(old), old + " is not in " + proof);
        return proof.replace(old, replacement);
    }
}
