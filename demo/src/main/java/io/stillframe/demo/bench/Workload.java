package io.stillframe.demo.bench;

import io.stillframe.internal.json.Spelling;
import io.stillframe.internal.trust.Limits;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * The requests that the clients send. Each connection has one request outstanding at a time.
 *
 * @param objects how many objects the requests are spread over, at random
 * @param valueSize the bytes of JSON in a value
 * @param allMembers whether the connections are shared among all correct members, or go to the first
 */
record Workload(RequestType kind, int connections, int objects, int valueSize, boolean allMembers) {
    /** What is left for each name in a batch. */
    static final int BATCH_NAME_BYTES = 32;

    enum RequestType {
        UPDATE,
        SCAN,
        /** A scan with a proof, under a nonce of its own. The proof is not checked. */
        PROOF,
        /** An update or a scan, at random. */
        MIXED,
        /** As many values as fit in one batch, to objects of the connection's own. */
        BATCH;

        @Override
        public String toString() {
            return Spelling.of(this);
        }
    }

    static String object(int index) {
        return "bench-" + index;
    }

    /** The value, without its quotes. */
    String text() {
        return "v".repeat(valueSize - 2);
    }

    /** The body of a connection's batches. */
    String batch(int connection) {
        String value = text();
        return IntStream.range(0, Math.min(Limits.BATCH_ENTRIES, Limits.BATCH_BYTES / (valueSize + BATCH_NAME_BYTES)))
                .mapToObj(k -> "{\"object\":\"bench-batch-" + connection + "-" + k + "\",\"value\":\"" + value + "\"}")
                .collect(Collectors.joining(",", "{\"updates\":[", "]}"));
    }

    Workload with(RequestType kind, int connections) {
        return new Workload(kind, connections, objects, valueSize, allMembers);
    }

    Workload spreadOver(int objects, boolean allMembers) {
        return new Workload(kind, connections, objects, valueSize, allMembers);
    }

    Workload withValueSize(int valueSize) {
        return new Workload(kind, connections, objects, valueSize, allMembers);
    }
}
