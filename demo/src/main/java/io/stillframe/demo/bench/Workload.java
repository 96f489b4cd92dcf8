package io.stillframe.demo.bench;

import io.stillframe.internal.json.Spelling;

/**
 * The requests that the clients send. Each connection has one request outstanding at a time.
 *
 * @param objects how many objects the requests are spread over, at random
 * @param valueSize the bytes of JSON in a value
 * @param allMembers whether the connections are shared among all correct members, or go to the first
 */
record Workload(RequestType kind, int connections, int objects, int valueSize, boolean allMembers) {
    enum RequestType {
        UPDATE,
        SCAN;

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
