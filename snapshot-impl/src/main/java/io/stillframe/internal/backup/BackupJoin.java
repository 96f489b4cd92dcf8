package io.stillframe.internal.backup;

import io.stillframe.internal.state.Hash;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.storage.StateSize;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.trust.Pin;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The join of some backups of one cluster, as the start of a new one. It takes each member's latest state. */
public final class BackupJoin implements Closeable {
    /** Far more than the writes that any backup can have missed, so that no version is used again. */
    static final long TIMESTAMP_STEP = 1L << 40;

    private final List<BackupReader> backups = new ArrayList<>();

    /** For each member whose segments are kept, the backup that they come from. */
    private final Map<Integer, BackupReader> chosen = new HashMap<>();

    private final Set<Integer> dropped;
    private final int members;
    private final @Nullable Cluster trusted;

    private BackupJoin(@Nullable Cluster trusted, int members, Set<Integer> dropped) {
        this.trusted = trusted;
        this.members = members;
        this.dropped = Set.copyOf(dropped);
    }

    /**
     * Reads the backups' headers, and refuses a join that would lose something unasked.
     *
     * @param trusted the old cluster, if it is known from elsewhere than the backups
     * @param members how many the new cluster has
     * @param dropped the members whose segments are left out
     */
    public static BackupJoin open(List<Path> files, @Nullable Cluster trusted, int members, Set<Integer> dropped)
            throws IOException {
        BackupJoin join = new BackupJoin(trusted, members, dropped);
        try {
            for (Path file : files) {
                BackupReader backup = BackupReader.open(file);
                join.backups.add(backup);
                if (trusted == null) {
                    backup.requireOf(
                            join.first().header().cluster(), join.first().name());
                } else {
                    backup.requireOf(trusted, "the old cluster file");
                }
            }
            join.choose();
            return join;
        } catch (IOException | RuntimeException e) {
            join.close();
            throw e;
        }
    }

    private BackupReader first() {
        return backups.get(0);
    }

    private void choose() throws IOException {
        int n = oldCluster().n();
        for (int member : dropped) {
            if (member < 0 || member >= n) {
                throw new IOException("cannot drop member " + member + ": the old cluster has members 0 to " + (n - 1));
            }
        }
        for (int member = 0; member < n; member++) {
            if (!dropped.contains(member)) {
                choose(member);
            }
        }
    }

    private void choose(int owner) throws IOException {
        BackupReader latest = Collections.max(
                backups,
                Comparator.comparing((BackupReader backup) -> stamp(backup, owner))
                        .thenComparing(backup -> !backup.header().lacking().contains(owner)));
        Stamp stamp = stamp(latest, owner);
        Stamp pinned = Stamp.first(oldCluster(), owner);
        if (stamp.isBelow(pinned) && !pinned.hash().equals(Hash.ZERO)) {
            throw new IOException("the old cluster started with segments of member " + owner
                    + ", but no backup holds them or a later state: add one that does, or add --drop " + owner);
        }
        boolean empty = stamp.hash().equals(Hash.ZERO);
        if (owner >= members && !empty) {
            throw new IOException("member " + owner + " has segments, and a cluster of " + members
                    + " has no place for them: add --drop " + owner + " to leave them out");
        }
        // The others' states may hold the effects of writes that an earlier state of this member lacks.
        if (latest.header().lacking().contains(owner) && !empty) {
            throw new IOException(
                    latest.name() + " shows that member " + owner + " reached version " + stamp.timestamp()
                            + ", but no backup holds that state: add one that does, or leave this one out, or add --drop "
                            + owner);
        }
        chosen.put(owner, latest);
    }

    private static Stamp stamp(BackupReader backup, int owner) {
        return backup.header().stamps().get(owner);
    }

    /** The old cluster's terms. No one signs them in a backup, so the latest one is believed only for want of a file. */
    public Cluster oldCluster() {
        if (trusted != null) {
            return trusted;
        }
        return backups.stream()
                .map(BackupReader::header)
                .max(Comparator.comparing(BackupHeader::time))
                .orElseThrow()
                .cluster();
    }

    /** Where each member of the new cluster starts. A new or dropped member starts empty. */
    public List<Pin> pins() {
        return IntStream.range(0, members)
                .mapToObj(owner -> {
                    BackupReader backup = chosen.get(owner);
                    if (backup == null) {
                        return new Pin(emptyStart(), Hash.ZERO.toString());
                    }
                    Stamp stamp = stamp(backup, owner);
                    long last = Math.max(
                            stamp.timestamp(), Stamp.first(oldCluster(), owner).timestamp());
                    return new Pin(
                            Math.min(last + TIMESTAMP_STEP, Stamp.TIMESTAMP_LIMIT - 1),
                            stamp.hash().toString());
                })
                .toList();
    }

    /**
     * A step past the old cluster's start, and so past every version that a correct member with this number has used.
     * It does not depend on a dropped member's stamps, as a liar may have used up its versions.
     */
    private long emptyStart() {
        long next =
                oldCluster().start().stream().mapToLong(Pin::timestamp).min().orElse(0) + TIMESTAMP_STEP;
        return isUsedUp(next) ? TIMESTAMP_STEP : next;
    }

    private static boolean isUsedUp(long timestamp) {
        return timestamp > Stamp.TIMESTAMP_LIMIT - TIMESTAMP_STEP;
    }

    /** Reads and checks every backup to its end, once, and passes on the segments of the join. Returns their number. */
    public long read(Limits limits, BackupReader.SegmentSink sink, Runnable progress) throws IOException {
        long segments = 0;
        for (BackupReader backup : backups) {
            List<StateSize> sizes = backup.read((owner, segment) -> {
                progress.run();
                if (backup.equals(chosen.get(owner)) && owner < members) {
                    sink.accept(owner, segment);
                }
            });
            for (int owner = 0; owner < sizes.size(); owner++) {
                if (backup.equals(chosen.get(owner))) {
                    String excess = sizes.get(owner).excess(limits);
                    if (excess != null) {
                        throw new IOException("member " + owner + "'s segments need " + excess
                                + ": raise the limit, or add --drop " + owner);
                    }
                    segments += sizes.get(owner).segments();
                }
            }
        }
        return segments;
    }

    /** What the operator should know before relying on the new cluster, one line each. */
    public List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        List<BackupHeader> headers = backups.stream().map(BackupReader::header).toList();
        long intact = headers.stream()
                .map(BackupHeader::source)
                .filter(source -> source.intactDisk() && !dropped.contains(source.member()))
                .map(BackupSource::member)
                .distinct()
                .count();
        int needed = oldCluster().f() + 1;
        if (intact < needed) {
            warnings.add(headers.stream()
                    .map(BackupHeader::proof)
                    .filter(Objects::nonNull)
                    .map(BackupProof::notBefore)
                    .max(Comparator.naturalOrder())
                    .map(time -> "acknowledged writes may be missing if they were made after "
                            + time.truncatedTo(ChronoUnit.SECONDS) + ", when the online backup was taken")
                    .orElse("acknowledged writes may be missing: it takes the intact disks of f + 1 = " + needed
                            + " members to hold them all, and these backups have " + intact));
        }
        List<Pin> pins = pins();
        for (int owner = 0; owner < members; owner++) {
            if (isUsedUp(pins.get(owner).timestamp())) {
                warnings.add("member " + owner + " has used up its versions, and may not be able to write: --drop "
                        + owner + " resets them");
            }
        }
        return warnings;
    }

    @Override
    public void close() throws IOException {
        for (BackupReader backup : backups) {
            backup.close();
        }
    }
}
