package io.stillframe.server.internal.cli;

import static io.stillframe.server.internal.cli.CliConventions.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.util.RawValue;
import io.stillframe.StillframeException;
import io.stillframe.Update;
import io.stillframe.internal.state.JsonValues;
import io.stillframe.internal.trust.Limits;
import java.io.IOException;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code stillframe update}. */
@Command(
        description = "Sets the member's segment of an object to a JSON value.",
        footer = {
            "",
            "Examples:",
            "  stillframe update stock 12",
            "  stillframe update greeting '\"hello\"' --url http://127.0.0.1:7401",
            "  stillframe update config --file config.json --if-version 7",
            "  echo '{\"open\": true}' | stillframe update shop -"
        })
final class UpdateCommand extends WriteCommand {
    /** The most that any cluster allows. The member applies its own cluster's limits. */
    private static final Limits WIDEST = new Limits(Limits.BATCH_BYTES / 2, 900, Limits.DEFAULT.stateBytes());

    /** Leaves room for indentation and UTF-16. */
    private static final int MAX_INPUT = 8 * WIDEST.valueBytes();

    @Parameters(index = "1", arity = "0..1", paramLabel = "VALUE", description = "JSON, or - for standard input.")
    @Nullable
    String value;

    @Option(names = "--file", paramLabel = "FILE", description = "Takes the value from a file, in UTF-8 or UTF-16.")
    @Nullable
    Path file;

    @Override
    Update update() throws IOException {
        return Update.set(name, new RawValue(new String(compactValue(), UTF_8)));
    }

    private byte[] compactValue() throws IOException {
        require(spec, value == null || file == null, "give either VALUE or --file");
        if (file != null) {
            return JsonValues.fromClient(BoundedInput.file(file, MAX_INPUT), WIDEST);
        }
        if (value == null || value.equals("-")) {
            require(spec, value != null || !CliConventions.onTerminal(), "give VALUE, --file, or - for standard input");
            return JsonValues.fromClient(BoundedInput.stream(System.in, "standard input", MAX_INPUT), WIDEST);
        }
        return fromArgument(value);
    }

    private static byte[] fromArgument(String argument) throws IOException {
        // The JVM puts this character in place of bytes that are not valid in the locale's encoding.
        if (argument.indexOf('\uFFFD') >= 0) {
            throw new IOException("VALUE is not text in this locale's encoding: use --file or standard input");
        }
        try {
            return JsonValues.fromClient(argument.getBytes(UTF_8), WIDEST);
        } catch (StillframeException notJson) {
            boolean bareText = argument.matches("\\p{L}[^\"']{0,40}");
            String hint = bareText ? " (a string needs its quotes: '\"" + argument + "\"')" : "";
            throw new IOException(notJson.getMessage() + hint, notJson);
        }
    }
}
