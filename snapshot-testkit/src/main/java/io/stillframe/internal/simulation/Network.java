package io.stillframe.internal.simulation;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.LongConsumer;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** Carries frames, on links of finite speed. It is timely, though it may reorder them, until an {@link Impairment} says otherwise. */
final class Network {
    /** The frames that may wait for one link, as at a real sender. More are lost. */
    static final int QUEUED_FRAMES = 256;

    /** A fault of the network. */
    interface Impairment {
        /** Passes a frame's delay on, changed or not, once for each copy that is to arrive. */
        void delays(int from, int to, long delay, LongConsumer arrive);
    }

    /** Told of a frame on its way. */
    interface FrameListener {
        void frame(int from, int to, byte[] frame);
    }

    private final int n;
    private final Scheduler scheduler;
    private final RandomGenerator random;
    private final long latency;
    private final FrameListener receiver;
    private final List<Impairment> impairments = new ArrayList<>();
    private final List<FrameListener> taps = new ArrayList<>();

    /** For each link, the times at which the frames that wait for it will have left their sender. */
    private final List<Deque<Long>> departures;

    Network(int n, Scheduler scheduler, RandomGenerator random, long latency, FrameListener receiver) {
        this.n = n;
        this.departures = Stream.<Deque<Long>>generate(ArrayDeque::new)
                .limit((long) n * n)
                .toList();
        this.scheduler = scheduler;
        this.random = random;
        this.latency = latency;
        this.receiver = receiver;
    }

    /** Shows a listener every frame as it is sent. */
    void tap(FrameListener tap) {
        taps.add(tap);
    }

    /** Adds a fault, and returns what ends it. */
    Runnable impair(Impairment impairment) {
        impairments.add(impairment);
        return () -> impairments.remove(impairment);
    }

    /** Loses all frames on the links that match, and returns what ends that. */
    Runnable cut(BiPredicate<Integer, Integer> links) {
        return impair((from, to, delay, arrive) -> {
            if (!links.test(from, to)) {
                arrive.accept(delay);
            }
        });
    }

    void send(int from, int to, byte[] frame) {
        for (FrameListener tap : taps) {
            tap.frame(from, to, frame);
        }
        long now = scheduler.now();
        Deque<Long> queue = departures.get(from * n + to);
        while (!queue.isEmpty() && queue.getFirst() <= now) {
            queue.removeFirst();
        }
        if (queue.size() < QUEUED_FRAMES) {
            long leavesAt = (queue.isEmpty() ? now : queue.getLast()) + Costs.onLink(frame);
            queue.add(leavesAt);
            carry(from, to, frame, 0, leavesAt - now + random.nextLong(latency / 2, latency));
        }
    }

    private void carry(int from, int to, byte[] frame, int next, long delay) {
        if (next < impairments.size()) {
            impairments.get(next).delays(from, to, delay, changed -> carry(from, to, frame, next + 1, changed));
        } else {
            scheduler.schedule(delay, () -> receiver.frame(from, to, frame));
        }
    }
}
