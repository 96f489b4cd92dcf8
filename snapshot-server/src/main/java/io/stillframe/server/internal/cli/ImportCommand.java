package io.stillframe.server.internal.cli;

import static io.stillframe.server.internal.cli.CliConventions.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.client.internal.RawClient;
import io.stillframe.internal.json.JsonReader;
import io.stillframe.internal.state.Leaf;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.wire.Writer;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.util.ArrayList;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletionException;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code stillframe import}. */
@Command(
        description = "Sets the member's own segments from JSON Lines, as export writes them.",
        footer = {
            "",
            "All lines are checked before the first write. They are written in batches, under new versions,",
            "and other segments stay. An import that was interrupted can be run again.",
            "",
            "Examples:",
            "  stillframe import segments.jsonl",
            "  stillframe export | stillframe import - --url http://127.0.0.1:8400"
        })
final class ImportCommand extends MemberCommand {
    /** As the quota counts them, so a batch also has far fewer entries than it may. */
    private static final int BATCH_BYTES = 512 << 10;

    /** The body of one write, which waits in the spool. */
    private record SpooledBatch(int bytes, int entries) {}

    @Parameters(arity = "0..1", paramLabel = "FILE", description = "The lines, or - for standard input.")
    @Nullable
    Path file;

    @Option(names = "--from", paramLabel = "FILE", description = "The same as FILE.")
    @Nullable
    Path from;

    @Override
    public Integer call() throws IOException {
        require(spec, file == null || from == null, "give either FILE or --from");
        Path given = file == null ? from : file;
        require(spec, given != null || !CliConventions.onTerminal(), "give FILE, or - for standard input");
        Path source = given == null || given.toString().equals("-") ? null : given;
        if (source != null && Files.isDirectory(source)) {
            throw new IOException(source + " is a directory");
        }
        RawClient member = access.at(url).raw();
        // A pipe can be read only once, and a file may change, so what was checked is what is kept to be sent.
        try (InputStream in = source == null ? System.in : Files.newInputStream(source);
                FileChannel spool = FileChannel.open(
                        Files.createTempFile("stillframe", ".import"),
                        StandardOpenOption.READ,
                        StandardOpenOption.WRITE,
                        StandardOpenOption.DELETE_ON_CLOSE)) {
            Limits limits = limits(member);
            SegmentLines lines = new SegmentLines(source == null ? "standard input" : source.toString(), in, limits);
            List<SpooledBatch> batches = check(lines, limits, Channels.newOutputStream(spool));
            long count = send(member, batches, Channels.newInputStream(spool.position(0)));
            spec.commandLine().getOut().println("Imported " + SegmentCounter.describe(count) + ".");
        }
        return 0;
    }

    private static Limits limits(RawClient member) {
        byte[] limits = JsonFields.required(JsonFields.of(patiently(() -> member.get("/v1/status"))), "limits");
        ToLongFunction<String> limit = key -> JsonFields.find(limits, JsonReader::natural, key);
        return new Limits(
                (int) limit.applyAsLong("valueBytes"),
                (int) limit.applyAsLong("valueDepth"),
                limit.applyAsLong("stateBytes"));
    }

    private List<SpooledBatch> check(SegmentLines lines, Limits limits, OutputStream spool) throws IOException {
        List<SpooledBatch> batches = new ArrayList<>();
        // A batch may name an object only once. The last line wins, as it does between batches.
        Map<String, SegmentLines.SegmentLine> batch = new LinkedHashMap<>();
        long total = 0;
        long flushedAt = 0;
        try (SegmentCounter progress = new SegmentCounter(spec, "checked")) {
            for (var line = lines.next(); line != null; line = lines.next()) {
                progress.one();
                total += Leaf.OVERHEAD_BYTES + line.name().getBytes(UTF_8).length + line.value().length;
                if (total > limits.stateBytes()) {
                    throw new IOException("the lines add up to more than the member's quota of " + limits.stateBytes()
                            + " bytes, so nothing was written");
                }
                batch.put(line.name(), line);
                if (total - flushedAt >= BATCH_BYTES) {
                    batches.add(spool(batch.values(), spool));
                    batch.clear();
                    flushedAt = total;
                }
            }
        }
        if (!batch.isEmpty()) {
            batches.add(spool(batch.values(), spool));
        }
        return batches;
    }

    private static SpooledBatch spool(Collection<SegmentLines.SegmentLine> lines, OutputStream spool)
            throws IOException {
        Writer body = new Writer();
        for (SegmentLines.SegmentLine line : lines) {
            body.raw(((body.size() == 0 ? "{\"updates\":[" : ",") + "{\"object\":").getBytes(UTF_8))
                    .raw(line.quotedName())
                    .raw(",\"value\":".getBytes(UTF_8))
                    .raw(line.value())
                    .u8('}');
        }
        spool.write(body.u8(']').u8('}').toBytes());
        return new SpooledBatch(body.size(), lines.size());
    }

    private long send(RawClient member, List<SpooledBatch> batches, InputStream spool) throws IOException {
        try (SegmentCounter progress = new SegmentCounter(spec, "imported")) {
            for (SpooledBatch batch : batches) {
                byte[] body = spool.readNBytes(batch.bytes());
                try {
                    patiently(() -> member.send("POST", "/v1/updates", body));
                } catch (CompletionException e) {
                    throw new IOException(
                            CliText.cause(e) + " (" + progress.count() + " of "
                                    + batches.stream()
                                            .mapToLong(SpooledBatch::entries)
                                            .sum()
                                    + " segments are known to be imported; it is safe to run this again)",
                            e);
                }
                progress.add(batch.entries());
            }
            return progress.count();
        }
    }
}
