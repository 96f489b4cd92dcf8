package io.stillframe.internal.proof;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.StillframeException;
import io.stillframe.internal.json.JsonReader;
import io.stillframe.internal.json.Printable;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.request.Selection;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads a proof, which is untrusted. It takes linear time, and refuses every key that is unknown, missing or given twice. */
public final class ProofParser {
    public static final String TOO_LARGE =
            "it is too large to check: the limit is 1 GiB, or a quarter of this JVM's heap";

    static final int MAX_MEMBERS = 128;

    private static final int MAX_PATH = 32;
    private static final int MAX_NAMES = 10_000;
    /** The largest value that any cluster allows, with each byte escaped. */
    private static final int MAX_VALUE_TEXT = 6 * (2 << 20) + 2;

    private final JsonReader in;
    private long room;

    private ProofParser(JsonReader in, long room) {
        this.in = in;
        this.room = room;
    }

    /** The most that a proof may take, as text and in memory. */
    public static int maxBytes() {
        return (int) Math.min(1 << 30, Runtime.getRuntime().maxMemory() / 4);
    }

    /** Throws {@link StillframeException}, with the cause and the place. */
    public static ProofDocument parse(byte[] text) {
        return parse(text, maxBytes());
    }

    public static ProofDocument parse(byte[] text, long maxBytes) {
        if (text.length > maxBytes) {
            throw ProofChecker.refused(TOO_LARGE);
        }
        JsonReader in = JsonReader.ofAnyEncoding(text);
        ProofDocument proof = new ProofParser(in, maxBytes).document();
        in.end();
        return proof;
    }

    /** Reads a proof that is part of a larger document. */
    public static ProofDocument read(JsonReader in) {
        return new ProofParser(in, maxBytes()).document();
    }

    private ProofDocument document() {
        var found = new Object() {
            String cluster = "";
            String nonce = "";
            Selection selection = new Selection.Prefixed("");
            int owner = ProofRequest.ALL_MEMBERS;

            @Nullable
            String from;

            @Nullable
            String before;

            List<ProofDocument.Sibling> path = List.of();
            List<ProofDocument.SignedEndorsement> signatures = List.of();
            List<ProofDocument.PrunedState> members = List.of();
        };
        Set<String> keys = object(key -> {
            switch (key) {
                case "format" -> format();
                case "cluster" -> found.cluster = in.string();
                case "nonce" -> found.nonce = in.string();
                case "names" -> found.selection = names();
                case "prefix" -> found.selection = new Selection.Prefixed(in.string());
                case "owner" -> found.owner = (int) number(MAX_MEMBERS);
                case "from" -> found.from = Names.check(in.string());
                case "before" -> found.before = Names.check(in.string());
                case "path" -> found.path = list(MAX_PATH, this::sibling);
                case "signatures" -> found.signatures = list(MAX_MEMBERS, this::signature);
                case "members" -> found.members = list(MAX_MEMBERS, this::state);
                default -> throw unknown(key);
            }
        });
        require(keys, "format", "cluster", "nonce", "path", "signatures", "members");
        if (keys.contains("names") == keys.contains("prefix")) {
            throw in.invalid("a proof has either \"names\" or \"prefix\"");
        }
        return new ProofDocument(
                found.cluster,
                new ProofRequest(found.nonce, found.selection, found.owner),
                new PageRange(found.from, found.before),
                found.path,
                found.signatures,
                found.members);
    }

    private void format() {
        String format = in.string();
        if (!format.equals(ProofDocument.FORMAT)) {
            throw in.invalid(
                    "this release reads \"" + ProofDocument.FORMAT + "\", not \"" + Printable.of(format) + "\"");
        }
    }

    private Selection names() {
        NavigableSet<String> names = new TreeSet<>(Names.ORDER);
        for (String name : list(MAX_NAMES, () -> Names.check(in.string()))) {
            if (names.ceiling(name) != null) {
                throw in.invalid("the names are not in rising order");
            }
            names.add(name);
        }
        if (names.isEmpty()) {
            throw in.invalid("there are no names");
        }
        return new Selection.Named(Collections.unmodifiableNavigableSet(names));
    }

    private ProofDocument.Sibling sibling() {
        String text = in.string();
        if (!text.startsWith("L") && !text.startsWith("R")) {
            throw in.invalid("a step of the path begins with L or R");
        }
        return new ProofDocument.Sibling(text.startsWith("L"), hex(text.substring(1), Digests.BYTES));
    }

    private ProofDocument.SignedEndorsement signature() {
        var found = new Object() {
            int member;
            long time;
            byte[] signature = {};
        };
        require(
                object(key -> {
                    switch (key) {
                        case "member" -> found.member = (int) number(MAX_MEMBERS);
                        case "time" -> found.time = number(Change.VERSION_LIMIT);
                        case "signature" -> found.signature = hex(in.string(), 2 * Digests.BYTES);
                        default -> throw unknown(key);
                    }
                }),
                "member",
                "time",
                "signature");
        return new ProofDocument.SignedEndorsement(found.member, found.time, found.signature);
    }

    private ProofDocument.PrunedState state() {
        var found = new Object() {
            long timestamp;
            List<ProofNode> tree = List.of();
        };
        require(
                object(key -> {
                    switch (key) {
                        case "timestamp" -> found.timestamp = number(Change.VERSION_LIMIT);
                        case "tree" -> found.tree = list(Integer.MAX_VALUE, () -> counted(node()));
                        default -> throw unknown(key);
                    }
                }),
                "timestamp",
                "tree");
        return new ProofDocument.PrunedState(found.timestamp, found.tree);
    }

    private ProofNode counted(ProofNode node) {
        room -= node.heapBytes();
        if (room < 0) {
            throw ProofChecker.refused(TOO_LARGE);
        }
        return node;
    }

    private ProofNode node() {
        if (in.atString()) {
            return new ProofNode.Hidden(hex(in.string(), Digests.BYTES));
        }
        var found = new Object() {
            byte[] name = {};
            long version;
            byte[] value = {};
        };
        Set<String> keys = object(key -> {
            switch (key) {
                case "split", "object" -> found.name = Names.check(in.string()).getBytes(UTF_8);
                case "version" -> found.version = number(Change.VERSION_LIMIT);
                case "value" -> found.value = value();
                default -> throw unknown(key);
            }
        });
        if (keys.contains("split") && keys.size() > 1) {
            throw in.invalid("a branch has no key but \"split\"");
        } else if (keys.contains("split")) {
            return new ProofNode.Split(found.name);
        }
        require(keys, "object", "version", "value");
        return new ProofNode.Shown(found.name, found.version, found.value);
    }

    private byte[] value() {
        String text = in.string(MAX_VALUE_TEXT);
        byte[] bytes = text.getBytes(UTF_8);
        // Encoding turns such a half into a question mark, which would then pass for one.
        if (!new String(bytes, UTF_8).equals(text)) {
            throw in.invalid("a value has half of a surrogate pair");
        }
        return bytes;
    }

    /** Reads an object, and returns its keys. */
    private Set<String> object(Consumer<String> field) {
        Set<String> keys = new HashSet<>();
        in.object(key -> {
            if (!keys.add(key)) {
                throw in.invalid("the key \"" + key + "\" is given twice");
            }
            field.accept(key);
        });
        return keys;
    }

    private void require(Set<String> keys, String... required) {
        for (String key : required) {
            if (!keys.contains(key)) {
                throw in.invalid("the key \"" + key + "\" is missing from the object that ends");
            }
        }
    }

    private <T> List<T> list(int most, Supplier<T> item) {
        List<T> items = new ArrayList<>();
        in.array(() -> {
            if (items.size() == most) {
                throw in.invalid("a list has more than " + most + " items");
            }
            items.add(item.get());
        });
        return items;
    }

    private long number(long limit) {
        long number = in.natural();
        if (number >= limit) {
            throw in.invalid("a number is " + limit + " or more");
        }
        return number;
    }

    private byte[] hex(String text, int bytes) {
        if (text.length() != 2 * bytes
                || !text.chars().allMatch(c -> (c >= '0' && c <= '9') || (c >= 'a' && c <= 'f'))) {
            throw in.invalid("expected " + 2 * bytes + " hex digits in lower case");
        }
        return HexFormat.of().parseHex(text);
    }

    private StillframeException unknown(String key) {
        return in.invalid("a proof has no key \"" + Printable.of(key) + "\"");
    }
}
