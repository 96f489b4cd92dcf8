package io.stillframe.internal.config;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.trust.Identity;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/**
 * Creates clusters: in one place with {@link #init}, or across organisations with {@link #keygen} and {@link
 * #initFrom}. Each checks all that it can before it writes anything, and none overwrites a file.
 * One that is killed can be run again.
 */
public final class Setup {
    public static final int DEFAULT_BASE_PORT = 7400;
    /** A local member's bus port is its HTTP port plus this. */
    public static final int BUS_PORT_OFFSET = 100;

    private static final String LOOPBACK = "127.0.0.1";

    private Setup() {}

    /** Writes the cluster file and every member's directory, for a cluster on loopback. */
    public static ClusterFile init(Path directory, int members, int basePort, Algorithm algorithm) {
        Map<Card, Identity> made = localMembers(members, basePort);
        ClusterFile file = ClusterFile.of(List.copyOf(made.keySet()), algorithm);
        try (StagedMembers staged = stageCluster(directory, made)) {
            staged.publish(file.toJson());
        }
        return file;
    }

    static StagedMembers stageCluster(Path directory, Map<Card, Identity> members) {
        return StagedMembers.begin(
                directory,
                ClusterFile.path(directory),
                file -> ClusterFile.readFile(file).members(),
                members);
    }

    /** New keys and loopback addresses, in the order of the members' numbers. */
    static Map<Card, Identity> localMembers(int members, int basePort) {
        if (members < 1 || members > BUS_PORT_OFFSET) {
            throw new StartupException("a local cluster has 1 to " + BUS_PORT_OFFSET + " members, not " + members);
        }
        int highestBase = 65535 - BUS_PORT_OFFSET - (members - 1);
        if (basePort < 1 || basePort > highestBase) {
            throw new StartupException("the base port must be from 1 to " + highestBase + ", not " + basePort);
        }
        Map<Card, Identity> made = new LinkedHashMap<>();
        for (int member = 0; member < members; member++) {
            Identity identity = Identity.generate(new SecureRandom());
            Address bus = new Address(LOOPBACK, basePort + BUS_PORT_OFFSET + member);
            made.put(new Card(member, identity.publicKeys(), bus, new Address(LOOPBACK, basePort + member)), identity);
        }
        return made;
    }

    /**
     * Writes one member's directory, and its card beside it. The organisations agree on their numbers beforehand.
     *
     * @return the card's file
     */
    public static Path keygen(Path directory, int member, Address bus, Address http) {
        Identity identity = Identity.generate(new SecureRandom());
        Card card = new Card(member, identity.publicKeys(), bus, http);
        Path cardFile = directory.resolve("member-" + member + ".card.json");
        try (StagedMembers staged =
                StagedMembers.begin(directory, cardFile, file -> List.of(Card.read(file)), Map.of(card, identity))) {
            staged.publish(card.toJson());
        }
        return cardFile;
    }

    /** Writes the cluster file from all the members' cards, in any order. Doing so again changes nothing. */
    public static ClusterFile initFrom(Path directory, List<Path> cardFiles, Algorithm algorithm) {
        ClusterFile file = ClusterFile.of(readCards(cardFiles), algorithm);
        Path path = ClusterFile.path(directory);
        if (Files.notExists(path) || !ConfigFiles.read(path).equals(file.toJson())) {
            requireAbsent(path);
            ConfigFiles.createDirectories(directory);
            ConfigFiles.write(path, file.toJson());
        }
        return file;
    }

    static List<Card> readCards(List<Path> files) {
        Map<Integer, Card> cards = new TreeMap<>();
        Map<Integer, Path> sources = new HashMap<>();
        for (Path file : files) {
            Card card = Card.read(file);
            Path other = sources.put(card.member(), file);
            if (other != null) {
                throw new StartupException(other + " and " + file + " are both cards for member " + card.member());
            }
            cards.put(card.member(), card);
        }
        for (int member = 0; member < Math.max(1, cards.size()); member++) {
            if (!cards.containsKey(member)) {
                throw new StartupException(
                        "there is no card for member " + member + ": members are numbered from 0, without gaps");
            }
        }
        return List.copyOf(cards.values());
    }

    static void requireAbsent(Path path) {
        if (Files.exists(path, LinkOption.NOFOLLOW_LINKS)) {
            throw new StartupException(path + " already exists, and is never overwritten: choose another directory");
        }
    }
}
