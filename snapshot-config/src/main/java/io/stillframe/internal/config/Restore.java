package io.stillframe.internal.config;

import io.stillframe.agreement.Algorithm;
import io.stillframe.internal.backup.BackupJoin;
import io.stillframe.internal.epoch.Settings;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.storage.StoreFiller;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Identity;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.trust.Pin;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.SecureRandom;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Creates a cluster that starts from backups of another. It has an id that was never used, so the old members' promises
 * and stamps mean nothing in it. A restore that fails or is killed can be run again.
 *
 * @param old the old cluster's file, if the operator has it; otherwise the backups are believed about their keys
 * @param dropped the members whose segments are left out
 * @param limits gives the new limits from the old ones
 * @param algorithm or null to keep the old one
 * @param progress is called for each segment that is read
 */
public record Restore(
        List<Path> backups,
        @Nullable ClusterFile old,
        Set<Integer> dropped,
        UnaryOperator<Limits> limits,
        @Nullable Algorithm algorithm,
        Runnable progress) {
    /**
     * What a restore has done.
     *
     * @param filled the members whose data it wrote
     * @param checked whether the cluster file was there already, and was found to be right
     */
    public record Restored(
            ClusterFile file, Set<Integer> filled, long segments, boolean checked, List<String> warnings) {}

    /** Writes the cluster file and every member's directory, with new keys, for a cluster on loopback. */
    public Restored local(Path directory, int members, int basePort) throws IOException {
        Map<Card, Identity> made = Setup.localMembers(members, basePort);
        try (BackupJoin join = open(members)) {
            ClusterFile file = plan(join, List.copyOf(made.keySet()));
            try (StagedMembers staged = Setup.stageCluster(directory, made)) {
                Set<Integer> all = IntStream.range(0, members).boxed().collect(Collectors.toCollection(TreeSet::new));
                long segments = fill(staged.stage(), all, file.cluster(), join);
                staged.publish(file.toJson());
                return new Restored(file, all, segments, false, join.warnings());
            }
        }
    }

    /**
     * Fills the members that keygen made in this directory. It writes the cluster file if there is none. One that is
     * there came from another organisation, and must be what this one would have written, but for its id.
     */
    public Restored fromCards(Path directory, List<Path> cardFiles) throws IOException {
        List<Card> cards = Setup.readCards(cardFiles);
        Path path = ClusterFile.path(directory);
        try (BackupJoin join = open(cards.size())) {
            ClusterFile file = plan(join, cards);
            boolean given = Files.exists(path);
            if (given) {
                ClusterFile expected = file;
                file = ClusterFile.readFile(path);
                String difference = difference(file, expected, join.oldCluster());
                if (difference != null) {
                    throw new StartupException(path + " is not the file that this restore gives: " + difference);
                }
            }
            Set<Integer> local = membersIn(directory, file);
            long segments = fill(directory, local, file.cluster(), join);
            if (!given) {
                ConfigFiles.createDirectories(directory);
                ConfigFiles.write(path, file.toJson());
            }
            return new Restored(file, local, segments, given, join.warnings());
        }
    }

    private BackupJoin open(int members) throws IOException {
        return BackupJoin.open(backups, old == null ? null : old.cluster(), members, dropped);
    }

    private ClusterFile plan(BackupJoin join, List<Card> cards) {
        Cluster before = join.oldCluster();
        byte[] id = new byte[16];
        new SecureRandom().nextBytes(id);
        return ClusterFile.of(
                HexFormat.of().formatHex(id),
                (cards.size() - 1) / 3,
                algorithm == null ? before.algorithm() : algorithm,
                limits.apply(before.limits()),
                old == null ? Settings.DEFAULT.delta() : old.delta(),
                cards,
                join.pins());
    }

    private static @Nullable String difference(ClusterFile given, ClusterFile expected, Cluster before) {
        Cluster theirs = given.cluster();
        Cluster ours = expected.cluster();
        if (theirs.id().equals(before.id())) {
            return "it has the old cluster's id. Restore into a new directory";
        } else if (theirs.n() != ours.n()) {
            return "it has " + theirs.n() + " members, and there are " + ours.n() + " cards";
        } else if (theirs.start().isEmpty()) {
            return "it starts empty, as init makes it. Delete it, as a restore needs no init";
        }
        for (int member = 0; member < ours.n(); member++) {
            Pin pinned = theirs.start().get(member);
            Pin joined = ours.start().get(member);
            if (!given.member(member).equals(expected.member(member))) {
                return "member " + member + "'s key or addresses are not those on its card";
            } else if (!pinned.equals(joined)) {
                return "it starts member " + member + " from "
                        + (pinned.timestamp() < joined.timestamp() ? "an earlier" : "another")
                        + " state than these backups do. Everyone must give the same backups and the same --drop";
            }
        }
        if (!given.delta().equals(expected.delta())) {
            return "it has deltaMillis " + given.delta().toMillis() + ", and your old cluster file has "
                    + expected.delta().toMillis() + ". Agree on one value, and put it in both files";
        }
        return terms(theirs).equals(terms(ours))
                ? null
                : "it has " + terms(theirs) + ", not " + terms(ours) + ". Everyone must give the same options";
    }

    private static String terms(Cluster cluster) {
        return "f = " + cluster.f() + ", " + cluster.algorithm() + " and " + cluster.limits();
    }

    private static Set<Integer> membersIn(Path directory, ClusterFile file) {
        Set<Integer> local = new TreeSet<>();
        for (Card card : file.members()) {
            Path path = MemberDirectory.path(directory, card.member());
            if (Files.exists(path)) {
                if (!MemberDirectory.open(directory, file, card.member()).neverStarted()) {
                    throw new StartupException(
                            path
                                    + " has been started, and is never overwritten: a restore needs new keys from keygen, in a new directory");
                }
                local.add(card.member());
            }
        }
        return local;
    }

    private long fill(Path directory, Set<Integer> members, Cluster cluster, BackupJoin join) throws IOException {
        Map<Integer, Path> stores = new TreeMap<>();
        members.forEach(member -> stores.put(member, MemberDirectory.data(directory, member)));
        try (StoreFiller filler = StoreFiller.begin(stores, cluster)) {
            long segments = join.read(cluster.limits(), filler::put, progress);
            filler.finish(IntStream.range(0, cluster.n())
                    .mapToObj(owner -> Stamp.first(cluster, owner))
                    .toList());
            return segments;
        }
    }
}
