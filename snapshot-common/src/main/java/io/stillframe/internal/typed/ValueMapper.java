package io.stillframe.internal.typed;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.StreamReadConstraints;
import com.fasterxml.jackson.core.StreamReadFeature;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.ObjectReader;
import com.fasterxml.jackson.databind.cfg.CoercionAction;
import com.fasterxml.jackson.databind.cfg.CoercionInputShape;
import com.fasterxml.jackson.databind.cfg.JsonNodeFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.type.LogicalType;
import com.fasterxml.jackson.datatype.jdk8.Jdk8Module;
import io.stillframe.Segment;
import io.stillframe.Snapshot;
import io.stillframe.Snapshots;
import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Reason;
import io.stillframe.internal.json.JsonReader;
import io.stillframe.internal.json.Printable;
import io.stillframe.internal.request.Names;
import java.lang.reflect.Type;
import java.util.SortedMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Turns users' objects into values and back, through Jackson. */
final class ValueMapper {
    /** Deeper than any cluster allows, and shallow enough for the stack. */
    private static final int MAX_DEPTH = 1000;

    private final @Nullable ObjectMapper custom;
    private volatile @Nullable ObjectMapper extended;

    ValueMapper(@Nullable ObjectMapper custom) {
        this.custom = custom;
    }

    /** The value as compact JSON. A mapper may indent, or write raw text that is not JSON. */
    byte[] write(@Nullable Object value) {
        try {
            JsonReader in = new JsonReader(mapper().writeValueAsBytes(value));
            byte[] json = in.value(Integer.MAX_VALUE, MAX_DEPTH);
            in.end();
            return json;
        } catch (JsonProcessingException e) {
            var failure = new StillframeException(Reason.INVALID, "the value cannot be written as JSON: " + cause(e));
            failure.initCause(e);
            throw failure;
        }
    }

    <T> Snapshot<T> read(Snapshot<String> raw, Type type) {
        return read(raw, reader(type));
    }

    <T> Snapshots<T> read(Snapshots<String> raw, Type type) {
        ObjectReader reader = reader(type);
        SortedMap<String, Snapshot<T>> objects = new TreeMap<>(Names.ORDER);
        raw.objects().forEach((name, snapshot) -> objects.put(name, read(snapshot, reader)));
        return new Snapshots<>(raw.clock(), objects);
    }

    private static <T> Snapshot<T> read(Snapshot<String> raw, ObjectReader reader) {
        return new Snapshot<>(
                raw.object(),
                raw.clock(),
                raw.segments().stream()
                        .map(segment -> ValueMapper.<T>read(segment, reader))
                        .toList());
    }

    private static <T> Segment<T> read(Segment<String> segment, ObjectReader reader) {
        if (segment instanceof Segment.Unreadable<String> withheld) {
            return new Segment.Unreadable<>(withheld.member(), withheld.version(), withheld.json(), withheld.reason());
        }
        if (!(segment instanceof Segment.Present<String> raw)) {
            return new Segment.Empty<>(segment.member());
        }
        try {
            return new Segment.Present<T>(raw.member(), raw.version(), reader.readValue(raw.json()), raw.json());
        } catch (JsonProcessingException | RuntimeException | StackOverflowError e) {
            // The owner chose this text, so any failure of a deserializer must affect only this segment.
            return new Segment.Unreadable<>(raw.member(), raw.version(), raw.json(), cause(e));
        }
    }

    private static String cause(Throwable e) {
        return Printable.of(e instanceof JacksonException jackson ? jackson.getOriginalMessage() : e.toString());
    }

    private ObjectReader reader(Type type) {
        return mapper().readerFor(mapper().constructType(type));
    }

    private ObjectMapper mapper() {
        if (custom == null) {
            return Default.MAPPER;
        }
        ObjectMapper mapper = extended;
        if (mapper == null) {
            mapper = copy(custom).registerModule(VertxTypes.module());
            extended = mapper;
        }
        return mapper;
    }

    /** The user's mapper is theirs, and may be shared, so it is never changed. */
    private static ObjectMapper copy(ObjectMapper mapper) {
        try {
            return mapper.copy();
        } catch (IllegalStateException subclassWithoutCopy) {
            return new ObjectMapper(mapper) {
                private static final long serialVersionUID = 1L;
            };
        }
    }

    /** In a class of its own, so that a member starts without waiting for Jackson. */
    private static final class Default {
        // The cluster's limits bound a value already. Keys are not pooled, as other members choose them.
        static final ObjectMapper MAPPER = IsoTimes.addTo(JsonMapper.builder(JsonFactory.builder()
                        .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
                        .enable(StreamReadFeature.USE_FAST_BIG_NUMBER_PARSER)
                        .streamReadConstraints(StreamReadConstraints.builder()
                                .maxNumberLength(Integer.MAX_VALUE)
                                .maxNameLength(Integer.MAX_VALUE)
                                .build())
                        .build()))
                .addModules(new Jdk8Module(), VertxTypes.module())
                .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
                .enable(DeserializationFeature.USE_BIG_DECIMAL_FOR_FLOATS)
                .disable(JsonNodeFeature.STRIP_TRAILING_BIGDECIMAL_ZEROES)
                .enable(DeserializationFeature.FAIL_ON_NULL_FOR_PRIMITIVES)
                .disable(DeserializationFeature.ACCEPT_FLOAT_AS_INT)
                .disable(MapperFeature.ALLOW_COERCION_OF_SCALARS)
                .withCoercionConfig(
                        LogicalType.Textual,
                        text -> text.setCoercion(CoercionInputShape.Integer, CoercionAction.Fail)
                                .setCoercion(CoercionInputShape.Float, CoercionAction.Fail)
                                .setCoercion(CoercionInputShape.Boolean, CoercionAction.Fail))
                .build();
    }
}
