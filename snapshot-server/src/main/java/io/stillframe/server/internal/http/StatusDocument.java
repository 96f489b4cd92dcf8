package io.stillframe.server.internal.http;

import com.fasterxml.jackson.core.JsonGenerator;
import io.stillframe.internal.epoch.Status;
import io.stillframe.internal.json.JsonWriter;
import io.stillframe.internal.json.Spelling;
import io.stillframe.internal.shares.HoldReason;
import io.stillframe.internal.state.Equivocation;
import io.stillframe.internal.state.Stamp;
import io.stillframe.internal.trust.Cluster;
import io.stillframe.internal.trust.Limits;
import java.io.IOException;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The answer of {@code /v1/status}. Durations are in milliseconds, with a fraction; what is not known is null. */
final class StatusDocument {
    private static final long NANOS_PER_UNIT_OF_WORK = 8;

    private final JsonGenerator out;

    private interface Item<T> {
        void write(T item) throws IOException;
    }

    private StatusDocument(JsonGenerator out) {
        this.out = out;
    }

    static ResponseBody of(Status status, Cluster cluster, Map<Integer, String> urls) {
        return ResponseBody.json(out -> new StatusDocument(out).write(status, cluster, urls));
    }

    private void write(Status status, Cluster cluster, Map<Integer, String> urls) throws IOException {
        out.writeStringField("cluster", cluster.id());
        out.writeNumberField("member", status.member());
        out.writeNumberField("n", cluster.n());
        out.writeNumberField("f", cluster.f());
        out.writeStringField("algorithm", Spelling.of(cluster.algorithm()));
        out.writeStringField(
                "version",
                Objects.requireNonNullElse(StatusDocument.class.getPackage().getImplementationVersion(), "unknown"));
        out.writeBooleanField("quorum", status.canLose() >= 0);
        out.writeNumberField("canLose", Math.max(0, status.canLose()));
        out.writeNumberField("frameFormat", Cluster.FRAME_FORMAT);
        out.writeNumberField("epoch", status.epoch());
        millis("deltaMillis", status.delta());
        JsonWriter.numbers(out, "clock", status.clock());
        out.writeNumberField("waiting", status.waiting());
        out.writeBooleanField("recovering", status.recovering());
        out.writeStringField("diskError", status.diskError());
        object("limits", cluster.limits(), this::limits);
        objects("members", status.peers(), peer -> peer(peer, urls.get(peer.member())));
        objects("equivocations", status.equivocations(), this::equivocation);
        objects("recent", status.recent(), this::epoch);
        object("totals", status.totals(), this::totals);
    }

    private void limits(Limits limits) throws IOException {
        out.writeNumberField("valueBytes", limits.valueBytes());
        out.writeNumberField("valueDepth", limits.valueDepth());
        out.writeNumberField("stateBytes", limits.stateBytes());
        out.writeNumberField("batchBytes", Limits.BATCH_BYTES);
        out.writeNumberField("batchEntries", Limits.BATCH_ENTRIES);
    }

    private void peer(Status.Peer peer, @Nullable String url) throws IOException {
        out.writeNumberField("member", peer.member());
        out.writeStringField("url", url);
        out.writeStringField("health", Spelling.of(peer.health()));
        out.writeStringField("cause", peer.cause());
        millis("silenceMillis", peer.silence());
        out.writeNumberField("stateBytes", peer.stateBytes());
        out.writeNumberField("timesLate", peer.timesLate());
        out.writeStringField("lastFault", peer.lastFault());
        objects("heldBack", peer.heldBack(), this::holdReason);
        millis("workMillis", workTime(peer));
        Integer otherFormat = peer.otherFormat();
        if (otherFormat == null) {
            out.writeNullField("otherFormat");
        } else {
            out.writeNumberField("otherFormat", otherFormat);
        }
    }

    /** An estimate of the time that a peer's work took, which tells an operator more than its units do. */
    static Duration workTime(Status.Peer peer) {
        return Duration.ofNanos(NANOS_PER_UNIT_OF_WORK).multipliedBy(peer.work());
    }

    /** None of these is a fault, so none of the sentences accuses the member. */
    private void holdReason(HoldReason reason) throws IOException {
        out.writeStringField("reason", Spelling.of(reason));
        out.writeStringField(
                "detail",
                switch (reason) {
                    case FRAMES -> "it sends more messages than its share, so they are read more slowly";
                    case DATA -> "it sends more data than its share, so that is taken in more slowly";
                    case FETCHES -> "it asks for more data than its share, so it is served more slowly";
                    case STAGING -> "it has a large change that waits until enough members hold it";
                });
    }

    private void equivocation(Equivocation proof) throws IOException {
        out.writeNumberField("member", proof.first().owner());
        out.writeNumberField("timestamp", proof.first().timestamp());
        object("first", proof.first(), this::stamp);
        object("second", proof.second(), this::stamp);
    }

    private void stamp(Stamp stamp) throws IOException {
        out.writeStringField("hash", stamp.hash().toString());
        out.writeStringField("signature", HexFormat.of().formatHex(stamp.signature()));
    }

    private void epoch(Status.EpochSummary epoch) throws IOException {
        out.writeNumberField("epoch", epoch.epoch());
        out.writeStringField("path", Spelling.of(epoch.path()));
        out.writeNumberField("rounds", epoch.rounds());
        millis("tookMillis", epoch.took());
        out.writeBooleanField("certified", epoch.certified());
        JsonWriter.numbers(out, "late", epoch.late());
        JsonWriter.numbers(out, "clock", epoch.clock());
    }

    private void totals(Status.Totals totals) throws IOException {
        out.writeNumberField("fastEpochs", totals.fastEpochs());
        out.writeNumberField("fullEpochs", totals.fullEpochs());
        out.writeNumberField("abandonedEpochs", totals.abandonedEpochs());
        out.writeNumberField("offers", totals.offers());
        out.writeNumberField("rounds", totals.rounds());
        out.writeNumberField("syncs", totals.syncs());
        millis("syncMillis", totals.syncTime());
        out.writeNumberField("bytesSent", totals.bytesSent());
        out.writeNumberField("bytesFetched", totals.bytesFetched());
        out.writeNumberField("rejectedFrames", totals.rejectedFrames());
    }

    private <T> void object(String name, T item, Item<T> fields) throws IOException {
        out.writeObjectFieldStart(name);
        fields.write(item);
        out.writeEndObject();
    }

    private <T> void objects(String name, List<T> items, Item<T> fields) throws IOException {
        out.writeArrayFieldStart(name);
        for (T item : items) {
            out.writeStartObject();
            fields.write(item);
            out.writeEndObject();
        }
        out.writeEndArray();
    }

    private void millis(String name, @Nullable Duration duration) throws IOException {
        out.writeFieldName(name);
        if (duration == null) {
            out.writeNull();
        } else {
            out.writeNumber(BigDecimal.valueOf(duration.toNanos() / 1000, 3)
                    .stripTrailingZeros()
                    .toPlainString());
        }
    }
}
