package io.stillframe.server.internal.cli;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.JsonNode;
import io.stillframe.internal.json.Printable;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.Locale;
import java.util.stream.Stream;
import picocli.CommandLine.Command;

/** {@code stillframe status}. */
@Command(
        description = "Shows how the cluster looks from one member. It needs no quorum.",
        footer = {"", "Example:", "  stillframe status --json | jq -r '.members[].health'"})
final class StatusCommand extends ClientCommand {
    @Override
    void run(Endpoint member, PrintWriter out) throws IOException {
        JsonNode status =
                parse(member, member.raw().shortLived().get("/v1/status").join());
        if (json) {
            out.println(Printable.line(status.toString()));
        } else {
            print(status, out);
        }
    }

    private static JsonNode parse(Endpoint member, byte[] answer) throws IOException {
        String notAMember = member + " is not a Stillframe member";
        try {
            JsonNode status = JsonTree.read(answer);
            if (!status.path("members").isArray()) {
                throw new IOException(notAMember);
            }
            return status;
        } catch (JacksonException notJson) {
            throw new IOException(notAMember, notJson);
        }
    }

    static void print(JsonNode status, PrintWriter out) {
        line(
                out,
                "Member %s of cluster %s: n = %s, f = %s, %s, epoch %s, delta %s ms, %s waiting.",
                status,
                "member cluster n f algorithm epoch deltaMillis waiting");
        Table table =
                new Table("member", "health", "url", "timestamp", "bytes", "heard", "times late", "work", "last fault");
        for (JsonNode peer : status.path("members")) {
            int member = peer.path("member").asInt();
            table.row(
                    member,
                    peer.path("health").asText(),
                    peer.path("url").asText("-"),
                    status.path("clock").path(member).asLong(),
                    peer.path("stateBytes").asLong(),
                    member == status.path("member").asInt() ? "-" : ago(peer.path("silenceMillis")),
                    peer.path("timesLate").asLong(),
                    peer.has("workMillis") ? seconds(peer.path("workMillis")) : "-",
                    peer.path("lastFault").asText("-"));
        }
        table.print(out);
        printHealth(status, out);
        printHeldBack(status, out);
        for (JsonNode proof : status.path("equivocations")) {
            line(
                    out,
                    "Member %s signed two states with timestamp %s; --json has the proof.",
                    proof,
                    "member timestamp");
        }
        if (status.path("totals").path("rejectedFrames").asLong() > 0) {
            line(
                    out,
                    "%s frames were forged, damaged or from another cluster.",
                    status.path("totals"),
                    "rejectedFrames");
        }
    }

    private static void printHeldBack(JsonNode status, PrintWriter out) {
        boolean any = false;
        for (JsonNode peer : status.path("members")) {
            for (JsonNode reason : peer.path("heldBack")) {
                line(out, "Member " + peer.path("member").asInt() + " is held back: %s.", reason, "detail");
                any = true;
            }
        }
        if (any) {
            out.println("Being held back is not a fault: it also happens to a correct member with heavy clients.");
        }
    }

    private static void printHealth(JsonNode status, PrintWriter out) {
        if (!status.has("canLose")) {
            // Release 1.0.0 says only this much.
            if (status.path("recovering").asBoolean()) {
                out.println("This member is recovering its data from the others.");
            }
            if (status.hasNonNull("diskError")) {
                line(out, "This member's disk refuses writes: %s", status, "diskError");
            }
            return;
        }
        for (JsonNode peer : status.path("members")) {
            if (peer.hasNonNull("cause")) {
                out.println(Printable.line(peer.path("cause").asText().replaceFirst("^m", "M") + "."));
            }
        }
        int canLose = status.path("canLose").asInt();
        out.println(
                !status.path("quorum").asBoolean()
                        ? "There is no quorum, so requests fail."
                        : canLose == 0
                                ? "No more members can be lost."
                                : canLose + (canLose == 1 ? " more member" : " more members") + " can be lost.");
        line(out, "This member runs release %s, with frame format %s.", status, "version frameFormat");
    }

    private static void line(PrintWriter out, String format, JsonNode from, String fields) {
        Object[] values = Stream.of(fields.split(" ", -1))
                .map(field -> from.path(field).asText())
                .toArray();
        out.println(Printable.line(format.formatted(values)));
    }

    private static String ago(JsonNode millis) {
        return millis.isNumber() ? seconds(millis) + " ago" : "never";
    }

    private static String seconds(JsonNode millis) {
        return String.format(Locale.ROOT, "%.1f s", millis.asDouble() / 1000);
    }
}
