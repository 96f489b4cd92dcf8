import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.Arrays;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/**
 * A TCP proxy that holds every byte for half a round trip, in each direction and in order. It does not delay the
 * handshake, or lose anything. Run it as source; it prints "ready" when all routes listen.
 */
public final class DelayingProxy {
    private static final String USAGE = "usage: java DelayingProxy.java ROUND_TRIP_MS HOST:PORT=HOST:PORT...";
    private static final int MAX_CONNECTIONS = 256;
    private static final int CONNECT_TIMEOUT_MS = 5_000;

    // A direction holds at most 16 MiB. Then it stops reading, and TCP slows the sender.
    private static final int CHUNK_BYTES = 16 * 1024;
    private static final int MAX_CHUNKS = 1024;

    /** A chunk without bytes is the end of the stream. */
    private record Chunk(byte[] bytes, long dueNanos) {}

    private final long delayNanos;
    private final Semaphore connections = new Semaphore(MAX_CONNECTIONS);

    private DelayingProxy(long delayNanos) {
        this.delayNanos = delayNanos;
    }

    public static void main(String[] args) {
        if (args.length < 2 || !args[0].matches("\\d{1,6}")) {
            exit(2, USAGE);
        }
        DelayingProxy proxy = new DelayingProxy(TimeUnit.MILLISECONDS.toNanos(Long.parseLong(args[0])) / 2);
        for (String route : Arrays.copyOfRange(args, 1, args.length)) {
            if (!route.matches("[^:=]+:\\d+=[^:=]+:\\d+")) {
                exit(2, USAGE);
            }
            String[] parts = route.split("[:=]");
            try {
                InetSocketAddress target = new InetSocketAddress(parts[2], Integer.parseInt(parts[3]));
                ServerSocket listener = new ServerSocket();
                listener.bind(new InetSocketAddress(parts[0], Integer.parseInt(parts[1])));
                start(() -> proxy.accept(listener, target));
            } catch (IOException | IllegalArgumentException e) {
                exit(1, "cannot serve " + route + ": " + e.getMessage());
            }
        }
        System.out.println("ready");
    }

    private void accept(ServerSocket listener, InetSocketAddress target) {
        try {
            while (true) {
                Socket client = listener.accept();
                if (connections.tryAcquire()) {
                    start(() -> connect(client, target));
                } else {
                    client.close();
                }
            }
        } catch (IOException e) {
            exit(1, "cannot accept on " + listener.getLocalSocketAddress() + ": " + e.getMessage());
        }
    }

    private void connect(Socket client, InetSocketAddress target) {
        try (client;
                Socket server = new Socket()) {
            server.connect(target, CONNECT_TIMEOUT_MS);
            client.setTcpNoDelay(true);
            server.setTcpNoDelay(true);
            Thread back = start(() -> relay(server, client));
            relay(client, server);
            back.join();
        } catch (IOException | InterruptedException e) {
            // Usual while the target starts. The client sees its connection close, and dials again.
        } finally {
            connections.release();
        }
    }

    /** One direction. Another thread reads, so that bytes are timed on arrival while earlier ones wait. */
    private void relay(Socket from, Socket to) {
        BlockingQueue<Chunk> chunks = new ArrayBlockingQueue<>(MAX_CHUNKS);
        Thread reader = start(() -> read(from, chunks));
        try {
            OutputStream out = to.getOutputStream();
            for (byte[] bytes = takeWhenDue(chunks); bytes.length > 0; bytes = takeWhenDue(chunks)) {
                out.write(bytes);
            }
            to.shutdownOutput();
        } catch (IOException | InterruptedException e) {
            // The receiver is gone. The other direction ends too, once it has passed on what it holds.
            reader.interrupt();
        }
    }

    private void read(Socket from, BlockingQueue<Chunk> chunks) {
        byte[] buffer = new byte[CHUNK_BYTES];
        try {
            int length;
            do {
                length = readSome(from, buffer);
                chunks.put(new Chunk(Arrays.copyOf(buffer, length), System.nanoTime() + delayNanos));
            } while (length > 0);
        } catch (InterruptedException e) {
            // No one takes chunks any more.
        }
    }

    /** Returns 0 when the stream has ended or broken. */
    private static int readSome(Socket from, byte[] buffer) {
        try {
            InputStream in = from.getInputStream();
            return Math.max(0, in.read(buffer));
        } catch (IOException e) {
            return 0;
        }
    }

    private static byte[] takeWhenDue(BlockingQueue<Chunk> chunks) throws InterruptedException {
        Chunk chunk = chunks.take();
        // Thread.sleep would round to whole milliseconds.
        for (long left; (left = chunk.dueNanos() - System.nanoTime()) > 0; ) {
            LockSupport.parkNanos(left);
        }
        return chunk.bytes();
    }

    private static Thread start(Runnable work) {
        Thread thread = new Thread(work);
        thread.start();
        return thread;
    }

    private static void exit(int status, String message) {
        System.err.println(message);
        System.exit(status);
    }
}
