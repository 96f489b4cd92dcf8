package io.stillframe.demo.bench;

import io.stillframe.demo.bench.Workload.RequestType;
import io.stillframe.server.internal.cli.Endpoint;
import io.vertx.core.Context;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetClientOptions;
import io.vertx.core.net.NetSocket;
import io.vertx.core.net.PemTrustOptions;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.LongAccumulator;
import org.HdrHistogram.Recorder;

/** Connections that each send the next request as soon as the last is answered, all on one thread. */
final class LoadGenerator implements AutoCloseable {
    private static final long RECONNECT_MILLIS = 100;

    private final Vertx vertx;
    private final NetClient client;
    private final Workload workload;
    private final Buffer value;
    private final Recorder micros = new Recorder(3);
    private final AtomicLong errors = new AtomicLong();
    private final LongAccumulator longestNanos = new LongAccumulator(Math::max, 0);
    private final List<LoadConnection> connections = new ArrayList<>();
    private long sampledAt = System.nanoTime();
    private volatile boolean closed;

    LoadGenerator(Vertx vertx, List<Endpoint> targets, Workload workload) {
        this.vertx = vertx;
        this.client = vertx.createNetClient(options(targets.get(0)));
        this.workload = workload;
        this.value = Buffer.buffer('"' + workload.text() + '"');
        Context thread = vertx.getOrCreateContext();
        for (int i = 0; i < workload.connections(); i++) {
            LoadConnection connection = new LoadConnection(targets.get(i % targets.size()), i / targets.size());
            connections.add(connection);
            thread.runOnContext(ignored -> connection.open());
        }
    }

    private static NetClientOptions options(Endpoint member) {
        NetClientOptions options =
                new NetClientOptions().setSsl(member.tls()).setHostnameVerificationAlgorithm("HTTPS");
        return member.certificate() == null
                ? options
                : options.setTrustOptions(
                        new PemTrustOptions().addCertPath(member.certificate().toString()));
    }

    /** The requests that have ended since the last call. */
    LatencySample sample() {
        long before = sampledAt;
        sampledAt = System.nanoTime();
        connections.forEach(connection -> longestNanos.accumulate(sampledAt - connection.sentAt));
        return new LatencySample(
                micros.getIntervalHistogram(),
                errors.getAndSet(0),
                longestNanos.getThenReset() / 1000,
                (sampledAt - before) / 1e9);
    }

    @Override
    public void close() {
        closed = true;
        client.close().await();
    }

    private final class LoadConnection {
        private final Endpoint target;
        private final Buffer body;
        private final String afterPath;
        private volatile long sentAt = System.nanoTime();

        LoadConnection(Endpoint target, int numberAtTarget) {
            this.target = target;
            this.body = workload.kind() == RequestType.BATCH ? Buffer.buffer(workload.batch(numberAtTarget)) : value;
            this.afterPath = " HTTP/1.1\r\nHost: " + target.url().getRawAuthority()
                    + (target.token() == null ? "" : "\r\nAuthorization: Bearer " + target.token())
                    + "\r\nContent-Length: ";
        }

        void open() {
            client.connect(target.port(), target.url().getHost())
                    .onFailure(failure -> lost())
                    .onSuccess(socket -> {
                        socket.handler(new ResponseSplitter(status -> answered(socket, status)));
                        socket.exceptionHandler(failure -> socket.close());
                        socket.closeHandler(ignored -> lost());
                        send(socket);
                    });
        }

        private void send(NetSocket socket) {
            ThreadLocalRandom random = ThreadLocalRandom.current();
            String path = "/v1/objects/" + Workload.object(random.nextInt(workload.objects()));
            sentAt = System.nanoTime();
            if (workload.kind() == RequestType.BATCH) {
                // In two writes, as copying the body would delay the other connections.
                socket.write(head("POST /v1/updates", body.length()));
                socket.write(body);
            } else if (workload.kind() == RequestType.PROOF) {
                socket.write(head(
                        "GET " + path + "?proof="
                                + HexFormat.of().toHexDigits(random.nextLong()).repeat(2),
                        0));
            } else if (workload.kind() == RequestType.SCAN
                    || (workload.kind() == RequestType.MIXED && random.nextBoolean())) {
                socket.write(head("GET " + path, 0));
            } else {
                String head = head("PUT " + path, body.length());
                socket.write(Buffer.buffer(head.length() + body.length())
                        .appendString(head)
                        .appendBuffer(body));
            }
        }

        private String head(String methodAndPath, int bodyLength) {
            return methodAndPath + afterPath + bodyLength + "\r\n\r\n";
        }

        private void answered(NetSocket socket, int status) {
            long waited = System.nanoTime() - sentAt;
            longestNanos.accumulate(waited);
            if (status == 200) {
                micros.recordValue(waited / 1000);
            } else {
                errors.incrementAndGet();
            }
            if (!closed) {
                send(socket);
            }
        }

        private void lost() {
            if (closed) {
                return;
            }
            errors.incrementAndGet();
            vertx.setTimer(RECONNECT_MILLIS, timer -> {
                if (!closed) {
                    open();
                }
            });
        }
    }
}
