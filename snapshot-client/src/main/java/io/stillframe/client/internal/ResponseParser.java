package io.stillframe.client.internal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.stillframe.Deletion;
import io.stillframe.Receipt;
import io.stillframe.Segment;
import io.stillframe.Snapshot;
import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Outcome;
import io.stillframe.StillframeException.Reason;
import io.stillframe.internal.json.JsonReader;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Reads a member's answers, keeping each value as JSON text. Fields that a later release adds are skipped. */
final class ResponseParser {
    private static final int MAX_DEPTH = 1000;

    /** One page of a scan of many, with the path of the next if there is one; or an event, which may be the first. */
    record ScanPage(
            List<Long> clock,
            List<Snapshot<String>> objects,
            @Nullable String next,
            boolean first) {}

    private ResponseParser() {}

    static Receipt receipt(byte[] body) {
        return read(body, Outcome.UNKNOWN, ResponseFields::receipt);
    }

    static Deletion deletion(byte[] body) {
        return read(
                body,
                Outcome.UNKNOWN,
                answer -> new Deletion(given(answer.deleted).intValue(), answer.receipt()));
    }

    static Snapshot<String> snapshot(byte[] body) {
        return read(body, Outcome.NOT_APPLIED, answer -> answer.snapshot(given(answer.clock)));
    }

    static ScanPage page(byte[] body) {
        return read(body, Outcome.NOT_APPLIED, answer -> {
            List<Long> clock = given(answer.clock);
            List<Snapshot<String>> objects = new ArrayList<>();
            given(answer.objects)
                    .forEach(object -> objects.add(new ResponseFields(new JsonReader(object)).snapshot(clock)));
            return new ScanPage(clock, objects, answer.next, answer.first);
        });
    }

    static byte[] raw(JsonReader in) {
        return in.value(Integer.MAX_VALUE, MAX_DEPTH);
    }

    private static <T> T read(byte[] body, Outcome outcome, Function<ResponseFields, T> meaning) {
        try {
            return meaning.apply(new ResponseFields(new JsonReader(body)));
        } catch (StillframeException e) {
            throw new StillframeException(
                    Reason.UNAVAILABLE, outcome, "the answer is not from a Stillframe member: " + e.getMessage());
        }
    }

    private static <T> T given(@Nullable T field) {
        if (field == null) {
            throw new StillframeException(Reason.INVALID, "a field is missing");
        }
        return field;
    }

    /** Any object in any answer: a key means the same wherever it appears. */
    private static final class ResponseFields {
        private final List<Segment<String>> segments = new ArrayList<>();
        private @Nullable String object;
        private @Nullable Long member;
        private @Nullable Long version;
        private @Nullable String value;
        private @Nullable List<Long> clock;
        private @Nullable List<byte[]> objects;
        private @Nullable String next;
        private @Nullable Long deleted;
        private boolean first;

        ResponseFields(JsonReader in) {
            in.object(key -> {
                switch (key) {
                    case "object" -> object = in.string();
                    case "member" -> member = in.natural();
                    case "version" -> version = in.natural();
                    case "value" -> value = new String(raw(in), UTF_8);
                    case "clock" -> clock = list(in, in::natural);
                    case "segments" -> in.array(() -> segments.add(new ResponseFields(in).segment()));
                    case "objects" -> objects = list(in, () -> raw(in));
                    case "next" -> next = in.string();
                    case "deleted" -> deleted = in.natural();
                    case "first" -> first = new String(raw(in), UTF_8).equals("true");
                    default -> raw(in);
                }
            });
        }

        int member() {
            return given(member).intValue();
        }

        Receipt receipt() {
            return new Receipt(member(), given(version), given(clock));
        }

        Segment<String> segment() {
            if (value != null) {
                return new Segment.Present<>(member(), given(version), value, value);
            }
            return version == null || version == 0
                    ? new Segment.Empty<>(member())
                    : new Segment.Unreadable<>(member(), version, "", "the member sent no value");
        }

        Snapshot<String> snapshot(List<Long> at) {
            return new Snapshot<>(given(object), at, segments);
        }

        private static <T> List<T> list(JsonReader in, Supplier<T> element) {
            List<T> list = new ArrayList<>();
            in.array(() -> list.add(element.get()));
            return List.copyOf(list);
        }
    }
}
