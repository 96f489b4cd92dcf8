package io.stillframe.server.internal.cli;

import static io.stillframe.server.internal.cli.CliConventions.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonGenerator;
import io.stillframe.StillframeException;
import io.stillframe.internal.state.JsonValues;
import io.stillframe.internal.trust.Limits;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintWriter;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code stillframe update}. */
@Command(
        description = "Sets the member's segment of an object to a JSON value, or to text.",
        footer = {
            "",
            "Examples:",
            "  stillframe update stock 12",
            "  stillframe put greeting --text 'hello, world'",
            "  stillframe update greeting '\"hello\"' --url http://127.0.0.1:7401",
            "  stillframe update config --file config.json --if-version 7",
            "  echo '{\"open\": true}' | stillframe update shop -"
        })
@SuppressWarnings("NullAway.Init") // picocli sets the fields.
final class UpdateCommand extends WriteCommand {
    /** The most that any cluster allows. The member applies its own cluster's limits. */
    private static final Limits WIDEST = new Limits(Limits.BATCH_BYTES / 2, 900, Limits.DEFAULT.stateBytes());

    /** Leaves room for indentation and UTF-16. */
    private static final int MAX_INPUT = 8 * WIDEST.valueBytes();

    @Parameters(index = "0", paramLabel = "NAME", description = "The object.")
    String name;

    @Parameters(index = "1", arity = "0..1", paramLabel = "VALUE", description = "JSON, or - for standard input.")
    @Nullable
    String value;

    @Option(names = "--file", paramLabel = "FILE", description = "Takes the value from a file, in UTF-8 or UTF-16.")
    @Nullable
    Path file;

    @Option(names = "--text", description = "The value is plain text in UTF-8, and is stored as a JSON string.")
    boolean text;

    @Override
    void run(Endpoint member, PrintWriter out) throws IOException {
        require(spec, value == null || file == null, "give either VALUE or --file");
        byte[] input = input();
        write(name, text ? quoted(decode(input)) : compact(input), out);
    }

    private byte[] input() throws IOException {
        if (file != null) {
            return BoundedInput.file(file, MAX_INPUT);
        }
        if (value == null || value.equals("-")) {
            require(spec, value != null || !CliConventions.onTerminal(), "give VALUE, --file, or - for standard input");
            return BoundedInput.stream(System.in, "standard input", MAX_INPUT);
        }
        return value.getBytes(UTF_8);
    }

    private static String decode(byte[] input) throws IOException {
        ByteBuffer bytes = ByteBuffer.wrap(input);
        try {
            return UTF_8.newDecoder().decode(bytes).toString();
        } catch (CharacterCodingException e) {
            throw new IOException("the text is not UTF-8 at byte " + (bytes.position() + 1), e);
        }
    }

    private static byte[] quoted(String text) throws IOException {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        try (JsonGenerator json = new JsonFactory().createGenerator(bytes)) {
            json.writeString(text);
        }
        return bytes.toByteArray();
    }

    private byte[] compact(byte[] input) throws IOException {
        try {
            return JsonValues.fromClient(input, WIDEST);
        } catch (StillframeException notJson) {
            String hint = "";
            if (value != null && value.matches("\\p{L}[^\"']{0,40}")) {
                hint = " (a string needs --text, or its quotes: '\"" + value + "\"')";
            } else if (notJson.reason() == StillframeException.Reason.INVALID) {
                hint = " (for plain text, add --text)";
            }
            throw new IOException(notJson.getMessage() + hint, notJson);
        }
    }
}
