package io.stillframe.contract;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;

import com.fasterxml.jackson.annotation.JsonFormat;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.module.SimpleModule;
import com.fasterxml.jackson.databind.ser.std.ToStringSerializer;
import com.fasterxml.jackson.databind.util.RawValue;
import io.stillframe.Segment;
import io.stillframe.Stillframe;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.math.BigDecimal;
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
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import org.junit.jupiter.api.Test;

/** The part of {@link StillframeContract} that is about the types of values. */
abstract class ValuesContract {
    record Order(JsonObject details, List<JsonArray> lines) {}

    record Newer(String item, int count, String note, Optional<String> owner, OptionalInt floor) {}

    record Older(String item, int count) {}

    record Stamped(
            @JsonFormat(shape = JsonFormat.Shape.NUMBER) Instant at) {}

    abstract Stillframe member(int member);

    @Test
    void vertxJsonRoundTripsAloneNestedAndWithAnyMapper() {
        JsonArray array = new JsonArray().add(1).add(1.5).addNull().add(new JsonObject().put("ü", true));
        JsonObject object = new JsonObject().put("list", array).put("exact", new BigDecimal("0.10"));
        ObjectMapper subclass = new ObjectMapper() {
            private static final long serialVersionUID = 1L;
        };
        for (Stillframe member : List.of(
                member(0), member(0).withMapper(new ObjectMapper()), member(0).withMapper(subclass))) {
            assertEquals("[1,1.5,null,{\"ü\":true}]", roundTrip(member, array));
            assertEquals(object.encode(), roundTrip(member, object));
            roundTrip(member, new Order(object, List.of(array, new JsonArray())));
            assertInstanceOf(
                    Segment.Unreadable.class,
                    member.scan("typed", JsonArray.class).join().segment(0));
        }
        assertEquals(Set.of(), subclass.getRegisteredModuleIds());
        assertInstanceOf(Segment.Unreadable.class, read("[1]", JsonObject.class));
    }

    @Test
    void whatIsInsideVertxJsonIsWrittenAsVertxWritesIt() {
        JsonObject object = new JsonObject()
                .put("bytes", new byte[] {-1, -2})
                .put("at", Instant.EPOCH)
                .put("map", Map.of("b", List.of(new byte[] {-1})));
        assertEquals(object.encode(), stored(member(0), object));
    }

    @Test
    void aMappersOwnRuleForVertxJsonWins() {
        ObjectMapper own = new ObjectMapper()
                .registerModule(new SimpleModule().addSerializer(JsonArray.class, new ToStringSerializer()));
        assertEquals("\"[1]\"", stored(member(0).withMapper(own), new JsonArray().add(1)));
    }

    @Test
    void timesAreIsoTextWithTheirOffsets() {
        for (Object time : List.of(
                Instant.parse("2026-03-01T10:15:30.123456789Z"),
                OffsetDateTime.parse("2026-03-01T10:15:30+05:30"),
                ZonedDateTime.parse("2026-03-01T10:15:30+01:00[Europe/Berlin]"),
                LocalDate.parse("2026-03-01"),
                LocalTime.parse("10:15:30"),
                LocalDateTime.parse("2026-03-01T10:15:30"),
                OffsetTime.parse("10:15:30-03:00"),
                Duration.ofMillis(1500),
                Period.ofDays(3),
                Year.of(2026),
                YearMonth.of(2026, 3),
                MonthDay.of(3, 1))) {
            assertEquals("\"" + time + "\"", roundTrip(member(0), time));
        }
        for (String json : List.of("5", "\"5\"", "\"\"", "1e999999999", "\"soon\"")) {
            assertInstanceOf(Segment.Unreadable.class, read(json, Instant.class), json);
        }
        roundTrip(member(0), new Stamped(Instant.ofEpochSecond(5)));
    }

    @Test
    void datesAndBytesAreStoredAsTheFirstReleaseStoredThem() {
        assertEquals("[5,\"//4=\"]", stored(member(0), List.of(Date.from(Instant.ofEpochMilli(5)), new byte[] {-1, -2
        })));
    }

    @Test
    void olderAndNewerRecordsReadEachOther() {
        String newer = roundTrip(member(0), new Newer("fig", 2, "ripe", Optional.of("Ann"), OptionalInt.empty()));
        assertEquals("{\"item\":\"fig\",\"count\":2,\"note\":\"ripe\",\"owner\":\"Ann\",\"floor\":null}", newer);
        assertEquals(new Older("fig", 2), read(newer, Older.class).value());
        assertEquals(
                new Newer("fig", 2, null, Optional.empty(), OptionalInt.empty()),
                read("{\"item\":\"fig\",\"count\":2}", Newer.class).value());
        for (String json : List.of(
                "{\"item\":\"fig\"}",
                "{\"count\":null}",
                "{\"count\":\"2\"}",
                "{\"count\":2,\"owner\":5}",
                "{\"count\":2,\"floor\":1.5}",
                "{\"count\":2,\"floor\":\"1\"}")) {
            assertInstanceOf(Segment.Unreadable.class, read(json, Newer.class), json);
        }
    }

    private static String roundTrip(Stillframe member, Object value) {
        String json = stored(member, value);
        Segment<?> read = member.scan("typed", value.getClass()).join().segment(0);
        assertEquals(value, read.value());
        return json;
    }

    private static String stored(Stillframe member, Object value) {
        member.update("typed", value).join();
        return assertInstanceOf(
                        Segment.Present.class,
                        member.scan("typed", Object.class).join().segment(0))
                .json();
    }

    private <T> Segment<T> read(String json, Class<T> type) {
        member(0).update("typed", new RawValue(json)).join();
        return member(1).scan("typed", type).join().segment(0);
    }
}
