package io.stillframe.server.internal.http;

import io.netty.util.concurrent.EventExecutor;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.TimeUnit;

/**
 * Rations the member's event loop among its clients. Once their work has taken one slice of time, the rest waits until the
 * loop has looked at its sockets and timers again, so no number of clients makes the member late for its rounds.
 */
final class LoopShare {
    /** The lanes take turns, so a long queue in one does not hold up another. */
    enum ClientLane {
        /** New connections, and probes. */
        GUESTS,
        REQUESTS,
        ANSWERS,
        /** The pieces of large answers, and events. */
        STREAMS
    }

    private static final long SHORTEST_SLICE = Duration.ofMillis(3).toNanos();
    private static final long LONGEST_SLICE = Duration.ofMillis(20).toNanos();

    private final EventExecutor loop;
    /** A connection has at most a few tasks here, so the limit on connections bounds these. */
    private final Map<ClientLane, Queue<Runnable>> lanes = new EnumMap<>(ClientLane.class);

    private final List<Queue<Runnable>> turns = new ArrayList<>();
    private int turn;
    private int waiting;
    private long slice = SHORTEST_SLICE;
    private long spent;
    /** When the clients' work last ended. */
    private long stoppedAt;

    private boolean inside;
    private boolean renewalDue;

    LoopShare(EventExecutor loop) {
        this.loop = loop;
        for (ClientLane lane : ClientLane.values()) {
            turns.add(queue(lane));
        }
    }

    private Queue<Runnable> queue(ClientLane lane) {
        return lanes.computeIfAbsent(lane, first -> new ArrayDeque<>());
    }

    /** Whether a task would run at once. */
    boolean hasTime() {
        return !inside && waiting == 0 && spent < slice;
    }

    void run(ClientLane lane, Runnable task) {
        if (hasTime()) {
            measure(task);
        } else {
            later(lane, task);
        }
    }

    void later(ClientLane lane, Runnable task) {
        queue(lane).add(task);
        waiting++;
        renewSoon();
    }

    private void measure(Runnable task) {
        long began = System.nanoTime();
        inside = true;
        try {
            task.run();
        } finally {
            inside = false;
            stoppedAt = System.nanoTime();
            spent += stoppedAt - began;
            // Early, so that the clients stop only if one turn of the loop has a whole slice of their work.
            if (spent >= SHORTEST_SLICE / 4) {
                renewSoon();
            }
        }
    }

    private void renewSoon() {
        if (!renewalDue && !loop.isShuttingDown()) {
            renewalDue = true;
            // Netty runs plain tasks, and those that they add, for up to a second before it reads. A timer waits for
            // the reads.
            var unused = loop.schedule(this::renew, 0, TimeUnit.NANOSECONDS);
        }
    }

    private void renew() {
        // As long as the member has just taken for itself, so that a busy member does not starve its clients either.
        slice = Math.max(SHORTEST_SLICE, Math.min(System.nanoTime() - stoppedAt, LONGEST_SLICE));
        spent = 0;
        try {
            while (waiting > 0 && spent < slice) {
                turn = (turn + 1) % turns.size();
                // By time, not by task: one lane's tasks may be far longer than another's.
                long until = spent + SHORTEST_SLICE / turns.size();
                Queue<Runnable> lane = turns.get(turn);
                while (!lane.isEmpty() && spent < until) {
                    waiting--;
                    measure(lane.remove());
                }
            }
        } finally {
            renewalDue = false;
            if (waiting > 0 || spent >= slice) {
                renewSoon();
            }
        }
    }
}
