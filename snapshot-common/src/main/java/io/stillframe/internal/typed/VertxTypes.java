package io.stillframe.internal.typed;

import com.fasterxml.jackson.core.JsonGenerator;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonSerializer;
import com.fasterxml.jackson.databind.SerializationConfig;
import com.fasterxml.jackson.databind.SerializerProvider;
import com.fasterxml.jackson.databind.deser.BeanDeserializerBase;
import com.fasterxml.jackson.databind.deser.BeanDeserializerModifier;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.BeanSerializerModifier;
import com.fasterxml.jackson.databind.ser.std.BeanSerializerBase;
import com.fasterxml.jackson.databind.ser.std.IterableSerializer;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Writes and reads Vert.x's {@code JsonObject} and {@code JsonArray}, where Jackson would treat them as beans. They are
 * known by name, as the client does not depend on Vert.x. Vert.x's own module is no use here: it also changes how every
 * {@code byte[]} is written.
 */
final class VertxTypes {
    private static final String OBJECT = "io.vertx.core.json.JsonObject";
    private static final String ARRAY = "io.vertx.core.json.JsonArray";

    private VertxTypes() {}

    /** Leaves a serializer or deserializer that the mapper already has for these types in place. */
    static SimpleModule module() {
        return new SimpleModule(VertxTypes.class.getName())
                .setSerializerModifier(new BeanSerializerModifier() {
                    private static final long serialVersionUID = 1L;

                    @Override
                    public JsonSerializer<?> modifySerializer(
                            SerializationConfig config, BeanDescription bean, JsonSerializer<?> usual) {
                        Class<?> type = bean.getBeanClass();
                        boolean ours = is(type, OBJECT) || is(type, ARRAY);
                        boolean fallback = usual instanceof BeanSerializerBase || usual instanceof IterableSerializer;
                        return ours && fallback ? new ContainerWriter(is(type, OBJECT)) : usual;
                    }
                })
                .setDeserializerModifier(new BeanDeserializerModifier() {
                    private static final long serialVersionUID = 1L;

                    @Override
                    public JsonDeserializer<?> modifyDeserializer(
                            DeserializationConfig config, BeanDescription bean, JsonDeserializer<?> usual) {
                        Class<?> type = bean.getBeanClass();
                        boolean ours =
                                type.getName().equals(OBJECT) || type.getName().equals(ARRAY);
                        return ours && usual instanceof BeanDeserializerBase ? new ContainerReader(type) : usual;
                    }
                });
    }

    private static boolean is(@Nullable Class<?> type, String name) {
        return type != null && (type.getName().equals(name) || is(type.getSuperclass(), name));
    }

    /** Both types are iterable, and their iterators give binary values and instants as Vert.x encodes them. */
    private static final class ContainerWriter extends JsonSerializer<Iterable<?>> {
        private final boolean object;

        ContainerWriter(boolean object) {
            this.object = object;
        }

        @Override
        public void serialize(Iterable<?> container, JsonGenerator out, SerializerProvider provider)
                throws IOException {
            if (object) {
                out.writeStartObject(container);
                for (Object element : container) {
                    Map.Entry<?, ?> field = (Map.Entry<?, ?>) element;
                    provider.defaultSerializeField(String.valueOf(field.getKey()), field.getValue(), out);
                }
                out.writeEndObject();
            } else {
                out.writeStartArray(container);
                for (Object element : container) {
                    provider.defaultSerializeValue(element, out);
                }
                out.writeEndArray();
            }
        }
    }

    private static final class ContainerReader extends JsonDeserializer<Object> {
        private final Class<?> type;

        ContainerReader(Class<?> type) {
            this.type = type;
        }

        @Override
        public Object deserialize(JsonParser in, DeserializationContext context) throws IOException {
            boolean object = type.getName().equals(OBJECT);
            if (!in.hasToken(object ? JsonToken.START_OBJECT : JsonToken.START_ARRAY)) {
                return context.handleUnexpectedToken(type, in);
            }
            try {
                return type.getConstructor(object ? Map.class : List.class).newInstance(plain(in));
            } catch (ReflectiveOperationException e) {
                throw context.instantiationException(type, e);
            }
        }

        private static @Nullable Object plain(JsonParser in) throws IOException {
            return switch (in.currentToken()) {
                case START_OBJECT -> {
                    Map<String, @Nullable Object> fields = new LinkedHashMap<>();
                    for (String key = in.nextFieldName(); key != null; key = in.nextFieldName()) {
                        in.nextToken();
                        fields.put(key, plain(in));
                    }
                    yield fields;
                }
                case START_ARRAY -> {
                    List<@Nullable Object> elements = new ArrayList<>();
                    while (in.nextToken() != JsonToken.END_ARRAY) {
                        elements.add(plain(in));
                    }
                    yield elements;
                }
                case VALUE_NUMBER_INT -> in.getNumberValue();
                case VALUE_NUMBER_FLOAT -> fraction(in);
                case VALUE_TRUE, VALUE_FALSE -> in.getBooleanValue();
                case VALUE_NULL -> null;
                default -> in.getText();
            };
        }

        /** A double, as Vert.x would read it, unless that changes a digit. */
        private static Number fraction(JsonParser in) throws IOException {
            String text = in.getText();
            Double near = Double.valueOf(text);
            return near.toString().equals(text) ? near : in.getDecimalValue();
        }
    }
}
