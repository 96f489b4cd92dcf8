package io.stillframe.internal.typed;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.databind.BeanDescription;
import com.fasterxml.jackson.databind.BeanProperty;
import com.fasterxml.jackson.databind.DeserializationConfig;
import com.fasterxml.jackson.databind.DeserializationContext;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonDeserializer;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.deser.BeanDeserializerModifier;
import com.fasterxml.jackson.databind.deser.std.DelegatingDeserializer;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.MonthDay;
import java.time.OffsetDateTime;
import java.time.OffsetTime;
import java.time.Period;
import java.time.Year;
import java.time.YearMonth;
import java.time.ZonedDateTime;
import java.util.Set;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Makes a mapper write and read {@code java.time}'s types as ISO 8601 text, with their offsets and zones. */
final class IsoTimes {
    private static final Set<Class<?>> TYPES = Set.of(
            Duration.class,
            Instant.class,
            LocalDate.class,
            LocalDateTime.class,
            LocalTime.class,
            MonthDay.class,
            OffsetDateTime.class,
            OffsetTime.class,
            Period.class,
            Year.class,
            YearMonth.class,
            ZonedDateTime.class);

    private IsoTimes() {}

    static JsonMapper.Builder addTo(JsonMapper.Builder mapper) {
        // Type by type, because the mapper's own switch would also change how a java.util.Date is stored.
        TYPES.forEach(type -> mapper.withConfigOverride(
                type, format -> format.setFormat(JsonFormat.Value.forShape(JsonFormat.Shape.STRING))));
        SimpleModule textOnly = new SimpleModule(IsoTimes.class.getName())
                .setDeserializerModifier(new BeanDeserializerModifier() {
                    private static final long serialVersionUID = 1L;

                    @Override
                    public JsonDeserializer<?> modifyDeserializer(
                            DeserializationConfig config, BeanDescription bean, JsonDeserializer<?> usual) {
                        return TYPES.contains(bean.getBeanClass()) ? new TextOnly(usual) : usual;
                    }
                });
        return mapper.addModules(new JavaTimeModule(), textOnly)
                .enable(SerializationFeature.WRITE_DATES_WITH_ZONE_ID)
                .disable(DeserializationFeature.ADJUST_DATES_TO_CONTEXT_TIME_ZONE);
    }

    /** Jackson would read 5 or "5" as an instant in 1970. A field with its own {@link JsonFormat} is left to Jackson. */
    private static final class TextOnly extends DelegatingDeserializer {
        private static final long serialVersionUID = 1L;
        private static final Pattern NUMBER = Pattern.compile("-?\\d*+\\.?\\d*+");

        TextOnly(JsonDeserializer<?> usual) {
            super(usual);
        }

        @Override
        protected JsonDeserializer<?> newDelegatingInstance(JsonDeserializer<?> usual) {
            return new TextOnly(usual);
        }

        @Override
        public JsonDeserializer<?> createContextual(DeserializationContext context, @Nullable BeanProperty field)
                throws JsonMappingException {
            JsonDeserializer<?> strict = super.createContextual(context, field);
            return field != null && field.getAnnotation(JsonFormat.class) != null ? strict.getDelegatee() : strict;
        }

        @Override
        public Object deserialize(JsonParser in, DeserializationContext context) throws IOException {
            if (!in.hasToken(JsonToken.VALUE_STRING)
                    || in.getText().isBlank()
                    || (handledType() != Year.class
                            && NUMBER.matcher(in.getText().strip()).matches())) {
                return context.reportInputMismatch(
                        this, "a %s is ISO 8601 text", handledType().getSimpleName());
            }
            return super.deserialize(in, context);
        }
    }
}
