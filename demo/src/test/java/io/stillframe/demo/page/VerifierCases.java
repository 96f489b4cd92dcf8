package io.stillframe.demo.page;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;

import io.vertx.core.json.Json;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The verifier with no member: a copy of the page, on plain HTTP under a name that the browser does not trust. */
interface VerifierCases extends PageCases {

    /** Defines {@code outcome(text)}, the segments of a proof or why it is refused, and {@code vectors}. */
    String SETUP = """
            const {cluster, vectors} = JSON.parse(arguments[0]);
            const [{verify}, {readCluster}, {Refusal}, {utf8}] = await Promise.all(
                ['verifier', 'proof-files', 'strict-json', 'names'].map((file) => import(`/${file}.js`)));
            const trusted = readCluster(utf8(JSON.stringify(cluster)));
            const outcome = (proof) => {
                try {
                    return verify(typeof proof === 'string' ? utf8(proof) : proof, trusted).segments;
                } catch (failure) {
                    if (failure instanceof Refusal) return failure.message;
                    throw failure;
                }
            };
            """;

    @Test
    default void everyVectorGivesItsResultWithoutTheBrowsersCryptography() throws Exception {
        JsonArray results =
                new JsonArray((String) inCopy("return JSON.stringify(vectors.map(({proof}) => outcome(proof)))"));

        assertEquals(false, browser().run("return isSecureContext || 'subtle' in crypto"));
        JsonArray vectors = vectors().getJsonArray("vectors");
        assertFalse(vectors.isEmpty());
        for (int i = 0; i < vectors.size(); i++) {
            JsonObject vector = vectors.getJsonObject(i);
            Object result = results.getValue(i);
            assertEquals(
                    vector.getJsonArray("segments"),
                    result instanceof String ? null : result,
                    vector.getString("name") + ": " + result);
        }
    }

    @Test
    default void aProofPastALimitIsRefusedForThatReason() throws Exception {
        Object wrong = inCopy("""
                const good = vectors[0].proof;
                const edited = (fields) => JSON.stringify({...JSON.parse(good), ...fields});
                const tree = (...nodes) => edited({members: Array(4).fill({timestamp: 1, tree: nodes})});
                const leaf = {object: 'stock', version: 1, value: '1'};
                const deep = (depth) => tree(
                    ...Array.from({length: depth}, (_, i) => [{split: `a${1000 + i}`}, '1'.repeat(64)]).flat(), leaf);
                return [
                    [deep(1600), 'does not match'],
                    [deep(1601), 'too deep'],
                    [tree({split: 'a'}, '1'.repeat(64)), 'ends too early'],
                    [tree({split: 't'}, {...leaf, object: 'u'}, '1'.repeat(64)), 'wrong place'],
                    [tree({split: 't'}, {split: 'u'}, leaf, '1'.repeat(64), '1'.repeat(64)), 'wrong place'],
                    [tree({split: 't', version: 1, value: '1'}), 'a branch or a segment'],
                    [edited({names: ['b', 'a']}), 'out of order'],
                    [edited({names: Array(10001).fill('a')}), 'more than 10000'],
                    [edited({names: ['ö'.repeat(101)]}), 'expected a name'],
                    [edited({path: Array(33).fill('L' + '1'.repeat(64))}), 'more than 32'],
                    [edited({owner: 4}), 'not a member'],
                    [edited({owner: 2 ** 53}), 'below 2^53'],
                    [edited({nonce: 'n'.repeat(257)}), 'expected a nonce'],
                    ['{"path":' + '['.repeat(1e6), 'expected "'],
                    [String.fromCharCode(0xfeff).repeat(2) + good, 'expected {'],
                    [Uint8Array.of(0xff), 'UTF-8'],
                ].map(([proof, reason]) => [reason, String(outcome(proof))]).filter(([reason, got]) => !got.includes(reason))""");

        assertEquals(List.of(), wrong);
    }

    @Test
    default void aProofWithAByteChangedOrCutShortIsRefused() throws Exception {
        Object accepted = inCopy("""
                const good = utf8(vectors[0].proof);
                const changed = (at) => good.with(at, good[at] ^ (1 << at % 8));
                const places = [...good.keys()].filter((at) => at % 13 === 0);
                return places.filter((at) => [changed(at), good.slice(0, at)].some((bad) => Array.isArray(outcome(bad))))""");

        assertEquals(List.of(), accepted);
    }

    /** Both signatures have the neutral point as R. The first key is the base point, and the second is neutral too. */
    @Test
    default void rMayHaveSmallOrderAndAKeyMayNot() throws Exception {
        Object held = inCopy("""
                const [{signatureHolds}, {sha512}] = await Promise.all([import('/ed25519.js'), import('/sha.js')]);
                const encode = (number) => new Uint8Array(32).map((_, i) => Number((number >> BigInt(8 * i)) & 255n));
                const [neutral, base] = [encode(1n), new Uint8Array(32).fill(0x66).with(0, 0x58)];
                const k = sha512(neutral, base).reduceRight((sum, byte) => sum * 256n + BigInt(byte), 0n)
                    % (2n ** 252n + 27742317777372353535851937790883648493n);
                const holds = (key, s) => signatureHolds(key, [], Uint8Array.of(...neutral, ...encode(s)));
                return [holds(base, k), holds(neutral, 0n)]""");

        assertEquals(List.of(true, false), held);
    }

    @Test
    default void theHashesEqualTheBrowsersAtEveryLengthAroundABlock() {
        visit(cluster().member(0), "hashes");

        assertEquals(List.of(), browser().run("""
                const ours = await import('/page/sha.js');
                const wrong = [];
                for (let length = 0; length < 300; length++) {
                    const bytes = new Uint8Array(length).map((_, i) => i * 7 + length);
                    for (const bits of [256, 512]) {
                        const theirs = new Uint8Array(await crypto.subtle.digest(`SHA-${bits}`, bytes));
                        if (String(ours[`sha${bits}`](bytes)) !== String(theirs)) wrong.push([bits, length]);
                    }
                }
                return wrong"""));
    }

    @Test
    default void aDroppedProofIsExplainedAndNeverTakenForTheClusterFile() throws Exception {
        inCopy("");
        String trusted = vectors().getJsonObject("cluster").encode();

        drop("h1", trusted);
        browser().sees("#verdict", "Choose your cluster file.");
        drop("#cluster-file-zone", trusted.replace("\"f\":1", "\"f\":2"));
        browser().sees("#verdict", "The cluster file cannot be used:");
        drop("#cluster-file-zone", trusted);
        browser().sees("#verdict", "The proof is refused:");

        drop("h1", proof("one object"));
        browser().seesExactly("#proved .value", "12", "30");
        browser().sees("#proved", "members 0, 1, and 2 of cluster vectors");
        browser().sees("#proved", "2026-09-21 14:13:20.000 UTC");
        drop("h1", proof("a page of a prefix"));
        browser().sees("#verdict", "only one page");
        drop("h1", proof("a write"));
        browser().sees("#proved", "only member");

        browser().drop("h1", "new Uint8Array((16 << 20) + 1)");
        browser().sees("#verdict", "Not checked: this page reads at most 16 MiB");
        browser().seesExactly("#proved *");
    }

    private void drop(String selector, String text) {
        browser().drop(selector, Json.encode(text));
    }

    private Object inCopy(String script) throws IOException {
        if (!browser().run("return location.hostname").equals(Browser.UNTRUSTED_HOST)) {
            browser().open(site().url(Browser.UNTRUSTED_HOST, "/verify.html"));
        }
        return browser().run(SETUP + script, vectors().encode());
    }

    private static String proof(String name) throws IOException {
        return vectors().getJsonArray("vectors").stream()
                .map(JsonObject.class::cast)
                .filter(vector -> vector.getString("name").equals(name))
                .findFirst()
                .orElseThrow()
                .getString("proof");
    }

    private static JsonObject vectors() throws IOException {
        return new JsonObject(Files.readString(Path.of("../docs/proof-vectors.json")));
    }
}
