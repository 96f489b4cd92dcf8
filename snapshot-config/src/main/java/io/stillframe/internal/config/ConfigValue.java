package io.stillframe.internal.config;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonLocation;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.io.JsonEOFException;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.function.Supplier;

/** A value in a JSON file that a person may have edited. It knows its line and path, so every error can name them. */
final class ConfigValue {
    static final int FORMAT = 1;

    private static final JsonFactory JSON = JsonFactory.builder()
            .streamReadConstraints(
                    StreamReadConstraints.builder().maxNestingDepth(20).build())
            .build();

    private final Path file;
    private final String path;
    private final int line;
    private final JsonToken kind;
    private final String text;
    private final Map<String, ConfigValue> fields = new LinkedHashMap<>();
    private final List<ConfigValue> items = new ArrayList<>();

    private ConfigValue(Path file, String path, JsonParser parser) throws IOException {
        this.file = file;
        this.path = path;
        this.line = parser.currentTokenLocation().getLineNr();
        this.kind = parser.currentToken();
        this.text = parser.getText();
        while (kind == JsonToken.START_ARRAY && parser.nextToken() != JsonToken.END_ARRAY) {
            items.add(new ConfigValue(file, path + "[" + items.size() + "]", parser));
        }
        while (kind == JsonToken.START_OBJECT && parser.nextToken() != JsonToken.END_OBJECT) {
            String key = parser.currentName();
            parser.nextToken();
            ConfigValue field = new ConfigValue(file, path.isEmpty() ? key : path + "." + key, parser);
            ConfigValue earlier = fields.put(key, field);
            if (earlier != null) {
                throw field.problem("duplicate key, first given on line " + earlier.line);
            }
        }
    }

    /** Reads a file's one object, and checks its format before anything that a newer format might have changed. */
    static ConfigValue read(Path file, int newestFormat) {
        try (JsonParser parser = JSON.createParser(ConfigFiles.read(file))) {
            if (parser.nextToken() == null) {
                throw new StartupException(file + " is empty");
            }
            ConfigValue root = new ConfigValue(file, "", parser);
            if (parser.nextToken() != null) {
                throw new ConfigValue(file, "", parser).problem("there is more after the closing brace");
            }
            long format = root.get("format").number(1, Integer.MAX_VALUE);
            if (format > newestFormat) {
                throw new StartupException(file + " has format " + format + ", and this Stillframe reads only format "
                        + (newestFormat > 1 ? "1 to " : "") + newestFormat + ": upgrade it");
            }
            return root;
        } catch (JsonProcessingException e) {
            JsonLocation at = e.getLocation();
            String place = at == null ? "" : ", line " + at.getLineNr() + ", column " + at.getColumnNr();
            String cause = e instanceof JsonEOFException ? "it ends too early" : e.getOriginalMessage();
            // Jackson's message ends with advice about settings that an operator cannot change.
            String brief = cause.replaceFirst("(?s)(: enable `| \\(not recognized| \\(for ).*", "");
            throw new StartupException(file + place + ": not JSON: " + brief, e);
        } catch (IOException e) {
            throw StartupException.cannot("read", file, e);
        }
    }

    /** Refuses any key but these. */
    ConfigValue only(String... keys) {
        fields.forEach((key, field) -> {
            if (!List.of(keys).contains(key)) {
                throw field.problem("unknown key; the keys here are " + String.join(", ", keys));
            }
        });
        return this;
    }

    ConfigValue get(String key) {
        expect(kind == JsonToken.START_OBJECT, "an object");
        ConfigValue field = fields.get(key);
        if (field == null) {
            throw problem("the key \"" + key + "\" is missing");
        }
        return field;
    }

    List<ConfigValue> items() {
        expect(kind == JsonToken.START_ARRAY, "a list");
        return items;
    }

    long number(long min, long max) {
        String wanted = "a whole number from " + min + " to " + max;
        expect(kind.isNumeric(), wanted);
        try {
            long number = new BigDecimal(text).longValueExact();
            expect(number >= min && number <= max, wanted);
            return number;
        } catch (ArithmeticException | NumberFormatException e) {
            throw problem("expected " + wanted + ", not " + text);
        }
    }

    int number() {
        return (int) number(0, Integer.MAX_VALUE);
    }

    <T> T text(Function<String, T> parse) {
        expect(kind == JsonToken.VALUE_STRING, "a string");
        return check(() -> parse.apply(text));
    }

    /** Builds something from values that are already read, and reports any error at this value's position. */
    <T> T check(Supplier<T> build) {
        try {
            return build.get();
        } catch (IllegalArgumentException | StartupException e) {
            throw problem(String.valueOf(e.getMessage()));
        }
    }

    StartupException problem(String what) {
        String place = path.isEmpty() && kind == JsonToken.START_OBJECT ? "" : ", line " + line;
        return new StartupException(file + place + (path.isEmpty() ? "" : ", " + path) + ": " + what);
    }

    private void expect(boolean met, String wanted) {
        if (!met) {
            String found = kind == JsonToken.START_OBJECT ? "an object" : kind.isStructStart() ? "a list" : text;
            throw problem(
                    "expected " + wanted + ", not " + (kind == JsonToken.VALUE_STRING ? '"' + text + '"' : found));
        }
    }
}
