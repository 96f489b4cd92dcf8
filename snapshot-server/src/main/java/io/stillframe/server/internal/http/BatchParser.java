package io.stillframe.server.internal.http;

import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Reason;
import io.stillframe.internal.json.JsonReader;
import io.stillframe.internal.json.Printable;
import io.stillframe.internal.request.Change;
import io.stillframe.internal.request.Names;
import io.stillframe.internal.trust.Limits;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Reads the body of an atomic write. A misspelt or repeated key is refused, as it may have been meant as a condition. */
final class BatchParser {
    private BatchParser() {}

    static List<Change> read(byte[] body, Limits limits) {
        JsonReader in = JsonReader.ofAnyEncoding(body);
        List<Change> changes = new ArrayList<>();
        Set<String> keys = new HashSet<>();
        in.object(key -> {
            if (!key.equals("updates") || !keys.add(key)) {
                throw in.invalid("a batch has the one key \"updates\", but here is \"" + Printable.of(key) + "\"");
            }
            in.array(() -> changes.add(entry(in, limits, changes.size())));
        });
        in.end();
        if (changes.isEmpty()) {
            throw new StillframeException(Reason.INVALID, "a batch needs at least one entry in \"updates\"");
        }
        return changes;
    }

    private static Change entry(JsonReader in, Limits limits, int index) {
        if (index == Limits.BATCH_ENTRIES) {
            throw new StillframeException(Reason.TOO_LARGE, "a batch has at most " + Limits.BATCH_ENTRIES + " entries");
        }
        try {
            return new EntryParser(in, limits).read();
        } catch (StillframeException e) {
            throw new StillframeException(e.reason(), "updates[" + index + "]: " + e.getMessage());
        }
    }

    private static final class EntryParser {
        private final JsonReader in;
        private final Limits limits;
        private final Set<String> keys = new HashSet<>();
        private @Nullable String name;
        private byte @Nullable [] value;
        private boolean delete;
        private long version = Change.ANY_VERSION;

        EntryParser(JsonReader in, Limits limits) {
            this.in = in;
            this.limits = limits;
        }

        Change read() {
            in.object(this::field);
            if (name == null) {
                throw in.invalid("\"object\" is missing from the entry that ends");
            }
            if (delete == (value != null)) {
                throw in.invalid("either \"value\" or \"delete\":true, and not both, belongs in the entry that ends");
            }
            return new Change(name, value, version);
        }

        private void field(String key) {
            if (!keys.add(key)) {
                throw in.invalid("\"" + key + "\" is given twice");
            }
            switch (key) {
                case "object" -> name = Names.check(in.string());
                case "value" -> value = in.value(limits.valueBytes(), limits.valueDepth());
                case "delete" -> delete = in.bool();
                case "ifVersion" -> version = in.natural();
                default ->
                    throw in.invalid("expected object, value, delete or ifVersion but found the key \""
                            + Printable.of(key) + "\"");
            }
        }
    }
}
