package io.stillframe.demo.hazelcast;

import io.stillframe.Segment;
import io.stillframe.Snapshot;
import io.stillframe.Stillframe;
import io.stillframe.vertx.EmbeddedMember;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** An application's verticle. It publishes its own stock, and reports everyone's once all have published theirs. */
final class Warehouse extends VerticleBase {
    private final Path cluster;
    private final int number;

    Warehouse(Path cluster, int number) {
        this.cluster = cluster;
        this.number = number;
    }

    @Override
    public Future<?> start() {
        return new EmbeddedMember(cluster, number)
                .onApplicationBus()
                // The first update needs a quorum, and the other JVMs may be slow to start.
                .deadline(Duration.ofMinutes(2))
                .start(vertx)
                .compose(this::publishStock);
    }

    private Future<?> publishStock(Stillframe stillframe) {
        int crates = 10 * (number + 1);
        return Future.fromCompletionStage(stillframe.update("stock", crates), context)
                .map(receipt -> stillframe.watch("stock", Integer.class, this::report));
    }

    private void report(Snapshot<Integer> stock) {
        if (stock.segments().stream().noneMatch(Segment::isEmpty)) {
            List<Integer> crates =
                    stock.segments().stream().map(segment -> segment.orElse(0)).toList();
            int total = crates.stream().mapToInt(Integer::intValue).sum();
            System.out.println("warehouse " + number + " sees " + crates + ": " + total + " crates");
        }
    }
}
