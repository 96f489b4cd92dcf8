package io.stillframe.demo.campaign;

import io.stillframe.demo.local.LocalCluster;
import io.stillframe.demo.local.LocalMember;
import io.stillframe.internal.history.History;
import io.stillframe.internal.json.Spelling;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Consumer;

/** Causes one fault after another, and repairs each. The seed fixes their kinds, victims and lengths. */
final class FaultInjector {
    enum ProcessFault {
        KILL,
        KILL_ALL,
        /** A kill that leaves half a record at the end of each victim's log, as a power cut does. */
        TORN_WRITE,
        PAUSE,
        /** No frame crosses between the victims and the rest. */
        PARTITION,
        /** The victims hear the rest, but are not heard. */
        MUTE,
        /** The victims are heard, but hear only each other. */
        DEAFEN,
        /** One member loses its disk, and recovers. */
        WIPE;

        @Override
        public String toString() {
            return Spelling.of(this);
        }
    }

    private final LocalCluster cluster;
    private final History history;
    private final Random random;
    private final Consumer<String> announce;
    private final Deque<ProcessFault> remaining = new ArrayDeque<>();
    private final Map<String, Integer> counts = new TreeMap<>();

    FaultInjector(LocalCluster cluster, History history, long seed, Consumer<String> announce) {
        this.cluster = cluster;
        this.history = history;
        this.random = new Random(seed);
        this.announce = announce;
    }

    /** How often each fault was injected. */
    Map<String, Integer> counts() {
        return counts;
    }

    /** Returns a little after the fault is repaired. */
    void injectOne() throws IOException, InterruptedException {
        ProcessFault fault = nextFault();
        List<LocalMember> victims = victims(fault);
        List<LocalMember> rest = new ArrayList<>(cluster.members());
        rest.removeAll(victims);
        // Mostly within an operation's deadline; sometimes longer, so that clients are refused.
        int millis = random.nextInt(8) == 0 ? 6000 : random.nextInt(100, 1500);
        counts.merge(fault.toString(), 1, Integer::sum);
        announce.accept(fault + " " + numbers(victims));
        switch (fault) {
            case KILL, KILL_ALL -> {
                LocalMember.killTogether(victims);
                restart(victims, millis);
            }
            case TORN_WRITE -> {
                LocalMember.killTogether(victims);
                for (LocalMember victim : victims) {
                    victim.tearLog(random);
                }
                restart(victims, millis);
            }
            case PAUSE -> pause(victims, millis);
            case PARTITION -> cut(millis, victims, rest, true);
            case MUTE -> cut(millis, victims, rest, false);
            case DEAFEN -> cut(millis, rest, victims, false);
            case WIPE -> wipe(victims.get(0));
        }
        // Usually let clients see the state after the fault. Otherwise the next hits members that are catching up.
        if (random.nextInt(4) > 0 || fault == ProcessFault.KILL_ALL) {
            for (LocalMember member : cluster.correct()) {
                member.awaitReady();
            }
        }
        Thread.sleep(random.nextInt(200, 1500));
        for (LocalMember member : cluster.members()) {
            member.requireAlive();
        }
    }

    /** Each kind is used once before any is repeated, so that a short campaign covers as many as possible. */
    private ProcessFault nextFault() {
        if (remaining.isEmpty()) {
            List<ProcessFault> faults = new ArrayList<>(List.of(ProcessFault.values()));
            // A member without its disk counts as faulty, and needs a quorum of others to recover.
            int n = cluster.members().size();
            if (n - cluster.correct().size() >= (n - 1) / 3) {
                faults.remove(ProcessFault.WIPE);
            }
            Collections.shuffle(faults, random);
            remaining.addAll(faults);
        }
        return remaining.remove();
    }

    /** Half the time a single member, which the cluster tolerates; otherwise any number, which may stop it. */
    private List<LocalMember> victims(ProcessFault fault) {
        List<LocalMember> members = new ArrayList<>(fault == ProcessFault.WIPE ? cluster.correct() : cluster.members());
        Collections.shuffle(members, random);
        int some = random.nextBoolean() ? 1 : 1 + random.nextInt(Math.max(1, members.size() - 1));
        int count = fault == ProcessFault.KILL_ALL ? members.size() : fault == ProcessFault.WIPE ? 1 : some;
        return members.stream()
                .limit(count)
                .sorted(Comparator.comparingInt(LocalMember::number))
                .toList();
    }

    private static void restart(List<LocalMember> victims, int millis) throws IOException, InterruptedException {
        Thread.sleep(millis);
        for (LocalMember victim : victims) {
            victim.start();
        }
        for (LocalMember victim : victims) {
            victim.awaitListening();
        }
    }

    private static void pause(List<LocalMember> victims, int millis) throws IOException, InterruptedException {
        for (LocalMember victim : victims) {
            victim.pause();
        }
        Thread.sleep(millis);
        victims.forEach(LocalMember::resume);
    }

    private void cut(int millis, List<LocalMember> from, List<LocalMember> to, boolean bothWays)
            throws IOException, InterruptedException {
        drop(from, to);
        if (bothWays) {
            drop(to, from);
        }
        Thread.sleep(millis);
        drop(cluster.members(), List.of());
    }

    private static void drop(List<LocalMember> from, List<LocalMember> to) throws IOException {
        for (LocalMember sender : from) {
            sender.dropFramesTo(numbers(to));
        }
    }

    private void wipe(LocalMember victim) throws IOException, InterruptedException {
        victim.kill();
        victim.wipe();
        history.diskLost(victim.number());
        victim.start("--recover");
        victim.awaitReady();
    }

    private static List<Integer> numbers(List<LocalMember> members) {
        return members.stream().map(LocalMember::number).toList();
    }
}
