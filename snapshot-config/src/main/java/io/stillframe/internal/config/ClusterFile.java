package io.stillframe.internal.config;

import com.fasterxml.jackson.databind.node.ArrayNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.proof.Digests;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.trust.Pin;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/**
 * The public file {@code cluster.json}, of which every member has a copy.
 *
 * @param delta the assumed bound on a message's delay, unless a member's options set another
 * @param members each member's card, by its number
 */
public record ClusterFile(Cluster cluster, Duration delta, List<Card> members) {
    /** Adds the start of a restored cluster. Any other file stays in format 1, which release 1.0.0 reads. */
    private static final int FORMAT_WITH_START = 2;

    public ClusterFile {
        members = List.copyOf(members);
    }

    public static Path path(Path directory) {
        return directory.resolve("cluster.json");
    }

    /** Reads the cluster file in a directory. */
    public static ClusterFile read(Path directory) {
        Path file = path(directory);
        if (Files.notExists(file)) {
            throw new StartupException(file + " does not exist: run init, or copy the cluster's file there");
        }
        return readFile(file);
    }

    /** Reads a cluster file that has any name. */
    public static ClusterFile readFile(Path file) {
        ConfigValue root = ConfigValue.read(file, FORMAT_WITH_START);
        boolean restored = root.get("format").number() == FORMAT_WITH_START;
        root.only(Stream.of("format", "id", "f", "algorithm", "deltaMillis", "limits", "members", "start")
                .filter(key -> restored || !key.equals("start"))
                .toArray(String[]::new));
        String id = root.get("id").text(ClusterFile::id);
        int f = root.get("f").number();
        Algorithm algorithm = root.get("algorithm").text(ClusterFile::algorithm);
        Duration delta = Duration.ofMillis(root.get("deltaMillis").number());
        root.get("deltaMillis").check(() -> settings(delta));
        Limits limits = limits(root.get("limits"));
        List<Card> members = members(root.get("members"));
        List<Pin> start = restored ? start(root.get("start")) : List.of();
        return root.check(() -> of(id, f, algorithm, limits, delta, members, start));
    }

    /** The same cards give the same file, so each organisation can make its own copy without trusting the others. */
    static ClusterFile of(List<Card> members, Algorithm algorithm) {
        byte[] hash = Digests.sha256(
                members.stream().map(card -> card.keys().encoded()).toArray(byte[][]::new));
        String id = HexFormat.of().formatHex(hash, 0, 16);
        return of(
                id, (members.size() - 1) / 3, algorithm, Limits.DEFAULT, Settings.DEFAULT.delta(), members, List.of());
    }

    static ClusterFile of(
            String id, int f, Algorithm algorithm, Limits limits, Duration delta, List<Card> members, List<Pin> start) {
        Map<Object, Card> owners = new HashMap<>();
        for (Card card : members) {
            claim(owners, card, card.keys(), "the same public key");
            claim(owners, card, card.bus(), "the same address, " + card.bus());
            // Members on different hosts may each serve HTTP on the same loopback address.
            if (!card.http().isLoopback() || card.bus().isLoopback()) {
                claim(owners, card, card.http(), "the same address, " + card.http());
            }
        }
        Cluster cluster = new Cluster(id, members.stream().map(Card::keys).toList(), f, algorithm, limits, start);
        return new ClusterFile(cluster, delta, members);
    }

    public Card member(int member) {
        if (member < 0 || member >= members.size()) {
            throw new StartupException(
                    "there is no member " + member + ": the cluster has members 0 to " + (members.size() - 1));
        }
        return members.get(member);
    }

    /** The default settings, with this file's delta. */
    public Settings settings() {
        return settings(delta);
    }

    String toJson() {
        ObjectNode limits = ConfigJson.object()
                .put("valueBytes", cluster.limits().valueBytes())
                .put("valueDepth", cluster.limits().valueDepth())
                .put("stateBytes", cluster.limits().stateBytes());
        ObjectNode root = ConfigJson.object()
                .put("format", cluster.start().isEmpty() ? ConfigValue.FORMAT : FORMAT_WITH_START)
                .put("id", cluster.id())
                .put("f", cluster.f())
                .put("algorithm", cluster.algorithm().toString())
                .put("deltaMillis", delta.toMillis())
                .putRawValue("limits", ConfigJson.oneLine(limits));
        ArrayNode cards = root.putArray("members");
        members.forEach(card -> card.addTo(cards.addObject()));
        if (!cluster.start().isEmpty()) {
            ArrayNode pins = root.putArray("start");
            cluster.start()
                    .forEach(pin -> pins.addRawValue(ConfigJson.oneLine(ConfigJson.object()
                            .put("timestamp", pin.timestamp())
                            .put("hash", pin.hash()))));
        }
        return ConfigJson.file(root);
    }

    private static Settings settings(Duration delta) {
        return new Settings(delta, Settings.DEFAULT.deadline(), Settings.DEFAULT.fullRounds());
    }

    private static void claim(Map<Object, Card> owners, Card card, Object thing, String what) {
        Card other = owners.put(thing, card);
        if (other != null) {
            throw new StartupException("members " + other.member() + " and " + card.member() + " have " + what);
        }
    }

    private static String id(String text) {
        if (!text.matches("[A-Za-z0-9_-]{1,64}")) {
            throw new StartupException("expected 1 to 64 of A-Z a-z 0-9 _ -, not \"" + text + "\"");
        }
        return text;
    }

    private static Algorithm algorithm(String name) {
        return Arrays.stream(Algorithm.values())
                .filter(algorithm -> algorithm.toString().equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(() -> new StartupException(
                        "expected one of " + Arrays.toString(Algorithm.values()) + ", not \"" + name + "\""));
    }

    private static Limits limits(ConfigValue limits) {
        limits.only("valueBytes", "valueDepth", "stateBytes");
        int valueBytes = limits.get("valueBytes").number();
        int valueDepth = limits.get("valueDepth").number();
        int stateBytes = limits.get("stateBytes").number();
        return limits.check(() -> new Limits(valueBytes, valueDepth, stateBytes));
    }

    private static List<Pin> start(ConfigValue list) {
        if (list.items().isEmpty()) {
            throw list.problem("expected one entry for each member");
        }
        return list.items().stream()
                .map(entry -> {
                    long timestamp =
                            entry.only("timestamp", "hash").get("timestamp").number(1, Stamp.TIMESTAMP_LIMIT - 1);
                    return entry.get("hash").text(hash -> new Pin(timestamp, hash));
                })
                .toList();
    }

    private static List<Card> members(ConfigValue list) {
        List<Card> members = new ArrayList<>();
        for (ConfigValue entry : list.items()) {
            Card card = Card.of(entry.only("member", "publicKey", "bus", "http"));
            if (card.member() != members.size()) {
                throw entry.problem("expected member " + members.size() + " here, not member " + card.member());
            }
            members.add(card);
        }
        return members;
    }
}
