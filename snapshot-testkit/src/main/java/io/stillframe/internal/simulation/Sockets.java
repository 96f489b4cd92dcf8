package io.stillframe.internal.simulation;

import java.util.ArrayDeque;
import java.util.List;
import java.util.Queue;
import java.util.function.ObjIntConsumer;
import java.util.stream.Stream;

/** The frames that have reached a process and are not yet read, in one bounded queue for each link. */
final class Sockets {
    /** What one link may supply before it is the next link's turn. A larger frame is read whole. */
    private static final int FRAMES_PER_READ = 16;

    private static final int BYTES_PER_READ = 64 << 10;

    private final List<Queue<byte[]>> queues;
    private final long[] pausedUntil;

    Sockets(int links) {
        this.queues =
                Stream.<Queue<byte[]>>generate(ArrayDeque::new).limit(links).toList();
        this.pausedUntil = new long[links];
    }

    /** Queues a frame, or loses it if its link's queue is full. */
    void add(byte[] frame, int link) {
        if (queues.get(link).size() < Network.QUEUED_FRAMES) {
            queues.get(link).add(frame);
        }
    }

    void pause(int link, long until) {
        pausedUntil[link] = Math.max(pausedUntil[link], until);
    }

    /** The earliest time at which a waiting frame may be read, or the largest long if none waits. */
    long readableAt() {
        long earliest = Long.MAX_VALUE;
        for (int link = 0; link < queues.size(); link++) {
            if (!queues.get(link).isEmpty()) {
                earliest = Math.min(earliest, pausedUntil[link]);
            }
        }
        return earliest;
    }

    /** Gives each link that is not paused one turn, starting with {@code first}. */
    void read(int first, long now, ObjIntConsumer<byte[]> reader) {
        for (int turn = 0; turn < queues.size(); turn++) {
            int link = (first + turn) % queues.size();
            Queue<byte[]> queue = queues.get(link);
            int frames = 0;
            int bytes = 0;
            while (!queue.isEmpty() && pausedUntil[link] <= now && frames < FRAMES_PER_READ && bytes < BYTES_PER_READ) {
                byte[] frame = queue.remove();
                frames++;
                bytes += frame.length;
                reader.accept(frame, link);
            }
        }
    }
}
