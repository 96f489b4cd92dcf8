package io.stillframe.server.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.client.internal.RawClient;
import io.stillframe.internal.json.JsonReader;
import io.stillframe.internal.request.Selection;
import io.stillframe.internal.wire.Writer;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** {@code stillframe export}. */
@Command(
        description = "Writes the member's own segments, from one instant, as JSON Lines.",
        footer = {
            "",
            "Examples:",
            "  stillframe export --out segments.jsonl",
            "  stillframe export --prefix shop. | jq .value"
        })
final class ExportCommand extends MemberCommand {
    @Option(names = "--prefix", paramLabel = "P", description = "Only the objects whose names start with P.")
    String prefix = "";

    @Option(
            names = "--out",
            paramLabel = "FILE",
            description = "It appears only once it is whole. Default: standard output.")
    @Nullable
    Path file;

    @Override
    public Integer call() throws IOException {
        // The JVM puts this character in place of bytes that are not valid in the locale's encoding.
        if (prefix.indexOf('\uFFFD') >= 0) {
            throw new IOException("--prefix is not text in this locale's encoding: set LC_ALL=C.UTF-8");
        }
        RawClient member = access.at(url).raw();
        long count = file == null || file.toString().equals("-")
                ? export(member, new StandardOutput(spec.commandLine().getOut()))
                : OutputFile.write(file, out -> export(member, out));
        spec.commandLine().getErr().println("Exported " + SegmentCounter.describe(count) + ".");
        return 0;
    }

    private long export(RawClient member, OutputStream out) throws IOException {
        String path = "/v1/objects?" + RawClient.query(new Selection.Prefixed(prefix));
        long me = JsonFields.find(patiently(() -> member.get("/v1/status")), JsonReader::natural, "member");
        try (SegmentCounter progress = new SegmentCounter(spec, "exported")) {
            while (path != null) {
                String asked = path;
                Map<String, byte[]> page = JsonFields.of(patiently(() -> member.get(asked)));
                Writer lines = new Writer();
                for (byte[] object : JsonFields.elements(JsonFields.required(page, "objects"))) {
                    progress.add(writeOwnSegment(JsonFields.of(object), me, lines) ? 1 : 0);
                }
                out.write(lines.toBytes());
                path = next(page);
            }
            return progress.count();
        }
    }

    private static @Nullable String next(Map<String, byte[]> page) throws IOException {
        String path = page.containsKey("next") ? new JsonReader(JsonFields.required(page, "next")).string() : null;
        // It is appended to the member's URL, where any other start could name another host.
        if (path != null && !path.startsWith("/v1/")) {
            throw new IOException("the answer is not from a Stillframe member: its next page is elsewhere");
        }
        return path;
    }

    /** Copies the text of the name and the value, so that no digit or escape changes. */
    private static boolean writeOwnSegment(Map<String, byte[]> object, long me, Writer out) {
        for (byte[] text : JsonFields.elements(JsonFields.required(object, "segments"))) {
            Map<String, byte[]> segment = JsonFields.of(text);
            if (segment.containsKey("value")
                    && new JsonReader(JsonFields.required(segment, "member")).natural() == me) {
                out.raw("{\"object\":".getBytes(UTF_8))
                        .raw(JsonFields.required(object, "object"))
                        .raw(",\"version\":".getBytes(UTF_8))
                        .raw(JsonFields.required(segment, "version"))
                        .raw(",\"value\":".getBytes(UTF_8))
                        .raw(JsonFields.required(segment, "value"))
                        .u8('}')
                        .u8('\n');
                return true;
            }
        }
        return false;
    }

    /** Takes whole lines. A {@link PrintWriter} would hide that a pipe or a disk has refused them. */
    private static final class StandardOutput extends OutputStream {
        private final PrintWriter out;

        StandardOutput(PrintWriter out) {
            this.out = out;
        }

        @Override
        public void write(int ascii) {
            out.write(ascii);
        }

        @Override
        public void write(byte[] lines, int offset, int length) throws IOException {
            out.write(new String(lines, offset, length, UTF_8));
            if (out.checkError()) {
                throw new IOException("cannot write the whole export to standard output");
            }
        }
    }
}
