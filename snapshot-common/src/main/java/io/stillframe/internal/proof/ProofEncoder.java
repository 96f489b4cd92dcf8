package io.stillframe.internal.proof;

import com.fasterxml.jackson.core.JsonGenerator;
import io.stillframe.internal.json.JsonWriter;
import io.stillframe.internal.request.Selection;
import java.io.IOException;
import java.util.HexFormat;

/** Writes a proof as JSON. A value is written as a string, so that its exact text survives any tool that reads JSON. */
public final class ProofEncoder {
    private static final HexFormat HEX = HexFormat.of();

    private ProofEncoder() {}

    /** One line of UTF-8, with its line break. */
    public static byte[] encode(ProofDocument proof) {
        return JsonWriter.line(out -> write(proof, out));
    }

    private static void write(ProofDocument proof, JsonGenerator out) throws IOException {
        out.writeStringField("format", ProofDocument.FORMAT);
        out.writeStringField("cluster", proof.cluster());
        writeRequest(proof.request(), out);
        if (proof.page().from() != null) {
            out.writeStringField("from", proof.page().from());
        }
        if (proof.page().before() != null) {
            out.writeStringField("before", proof.page().before());
        }
        out.writeArrayFieldStart("members");
        for (ProofDocument.PrunedState state : proof.members()) {
            out.writeStartObject();
            out.writeNumberField("timestamp", state.timestamp());
            out.writeArrayFieldStart("tree");
            for (ProofNode node : state.tree()) {
                writeNode(node, out);
            }
            out.writeEndArray();
            out.writeEndObject();
        }
        out.writeEndArray();
        out.writeArrayFieldStart("path");
        for (ProofDocument.Sibling sibling : proof.path()) {
            out.writeString((sibling.onLeft() ? "L" : "R") + HEX.formatHex(sibling.hash()));
        }
        out.writeEndArray();
        out.writeArrayFieldStart("signatures");
        for (ProofDocument.SignedEndorsement signed : proof.signatures()) {
            out.writeStartObject();
            out.writeNumberField("member", signed.member());
            out.writeNumberField("time", signed.time());
            out.writeStringField("signature", HEX.formatHex(signed.signature()));
            out.writeEndObject();
        }
        out.writeEndArray();
    }

    private static void writeRequest(ProofRequest request, JsonGenerator out) throws IOException {
        out.writeStringField("nonce", request.nonce());
        if (request.selection() instanceof Selection.Named named) {
            out.writeArrayFieldStart("names");
            for (String name : named.names()) {
                out.writeString(name);
            }
            out.writeEndArray();
        } else {
            out.writeStringField("prefix", ((Selection.Prefixed) request.selection()).prefix());
        }
        if (request.owner() != ProofRequest.ALL_MEMBERS) {
            out.writeNumberField("owner", request.owner());
        }
    }

    private static void writeNode(ProofNode node, JsonGenerator out) throws IOException {
        if (node instanceof ProofNode.Hidden hidden) {
            out.writeString(HEX.formatHex(hidden.hash()));
            return;
        }
        out.writeStartObject();
        if (node instanceof ProofNode.Shown shown) {
            writeText("object", shown.name(), out);
            out.writeNumberField("version", shown.version());
            writeText("value", shown.value(), out);
        } else {
            writeText("split", ((ProofNode.Split) node).firstOnRight(), out);
        }
        out.writeEndObject();
    }

    private static void writeText(String key, byte[] utf8, JsonGenerator out) throws IOException {
        out.writeFieldName(key);
        out.writeUTF8String(utf8, 0, utf8.length);
    }
}
