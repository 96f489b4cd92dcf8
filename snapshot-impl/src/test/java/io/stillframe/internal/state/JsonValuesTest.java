package io.stillframe.internal.state;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.stillframe.StillframeException;
import io.stillframe.StillframeException.Reason;
import io.stillframe.internal.trust.Limits;
import io.stillframe.internal.wire.MalformedException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class JsonValuesTest {
    private static final Limits SMALL = new Limits(16, 3, 1000);
    private static final ObjectMapper JACKSON =
            new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    @ParameterizedTest
    @ValueSource(strings = {"UTF-8", "UTF-16LE", "UTF-16BE"})
    void everyEncodingGivesTheSameValueWithEveryDigitEscapeAndKey(String encoding) {
        String typed = """
                {\r
                \t"a b" : [ 123456789012345678901234567890.10, -0, 1E+400 ],\r
                 "a b": "é 😀 \\u00e9 \\ud800 \\/ \\" \\\\" }\r
                """;
        String stored =
                "{\"a b\":[123456789012345678901234567890.10,-0,1E+400],\"a b\":\"é 😀 \\u00e9 \\ud800 \\/ \\\" \\\\\"}";
        for (String mark : List.of("", "\uFEFF")) {
            assertEquals(stored, accepted((mark + typed).getBytes(Charset.forName(encoding))));
            assertEquals("7", accepted((mark + "7").getBytes(Charset.forName(encoding))));
            assertEquals("\"一\"", accepted((mark + "\"一\"").getBytes(Charset.forName(encoding))));
        }
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', quoteCharacter = '`', textBlock = """
            ``          | expected a JSON value but the text is empty at line 1, column 1
            hello       | expected a JSON value but found 'h' at line 1, column 1
            nul         | expected a JSON value but found 'n' at line 1, column 1
            {"é":1} x   | trailing text after the JSON value at line 1, column 9
            [1,]        | expected a JSON value but found ']' at line 1, column 4
            [1 2]       | expected ',' or ']' but found '2' at line 1, column 4
            {a:1}       | expected a string in double quotes but found 'a' at line 1, column 2
            {"a" 1}     | expected ':' but found '1' at line 1, column 6
            “a”         | expected a JSON value but found '“' (U+201C) at line 1, column 1
            "a          | expected the string's closing quote but the text ends at line 1, column 3
            "\\u12g4"   | expected four hex digits after \\u but found 'g' at line 1, column 6
            007         | a number has a leading zero at line 1, column 2
            1.          | expected a digit but the text ends at line 1, column 3
            [[[[]]]]    | the value is nested deeper than the limit of 3 at line 1, column 4
            """)
    void aRefusalNamesTheCauseAndThePlace(String text, String message) {
        assertEquals(message, refused(text.getBytes(UTF_8)).getMessage());
    }

    @Test
    void thePlaceIsTheSameInUtf16() {
        assertEquals(
                "expected a JSON value but found U+001B at line 3, column 2",
                refused("\uFEFF[\r\n1,\r\n \u001b]".getBytes(StandardCharsets.UTF_16LE))
                        .getMessage());
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            22e922           | not valid UTF-8: byte 0xE9 at line 1, column 2
            22c0af22         | not valid UTF-8: byte 0xC0
            22e080af22       | not valid UTF-8: byte 0xE0
            22f08080af22     | not valid UTF-8: byte 0xF0
            22eda08022       | not valid UTF-8: byte 0xED
            22f490808022     | not valid UTF-8: byte 0xF4
            22f09f98         | not valid UTF-8: byte 0xF0
            fffe220000d82200 | not valid UTF-16LE: half a character at byte offset 4
            003100           | not valid UTF-16BE: half a character at byte offset 2
            fffe000031000000 | UTF-32
            00000031         | UTF-32
            efbbbf           | the text is empty
            """)
    void bytesThatAreNoTextAreRefused(String hex, String cause) {
        String message = refused(HexFormat.of().parseHex(hex)).getMessage();
        assertTrue(message.contains(cause), message);
    }

    @Test
    void theLimitsCountTheCompactValue() {
        byte[] atTheLimits = " [[[ \"12345678\" ]]] ".getBytes(StandardCharsets.UTF_16);
        assertEquals(16, JsonValues.fromClient(atTheLimits, SMALL).length);
        assertEquals(
                Reason.TOO_LARGE, refused("[[[\"123456789\"]]]".getBytes(UTF_8)).reason());
        assertEquals(
                Reason.INVALID, refused("[".repeat(1_000_000).getBytes(UTF_8)).reason());
    }

    @ParameterizedTest
    @ValueSource(strings = {"\uFEFF1", "1\n", " 1", "[1,\r2]", "[1, 2]", "1\0", "\"\n\"", "1},{\"member\":2"})
    void aPeerMayStoreOnlyWhatAClientsTextTurnsInto(String value) {
        assertThrows(MalformedException.class, () -> JsonValues.checkStored(value.getBytes(UTF_8), SMALL));
    }

    @Test
    void damagedTextsAreJudgedAsJacksonAndTheJdkTogetherJudgeThem() throws IOException {
        byte[] seed = "{\"a\":[1,-0.5e+3,true,false,null,{}], \"é😀\\n\\u00e9\":[[\"\"]]}".getBytes(UTF_8);
        Random random = new Random(1);
        int accepted = 0;
        for (int run = 0; run < 5_000; run++) {
            byte[] text = seed.clone();
            for (int wounds = 1 + random.nextInt(2); wounds > 0; wounds--) {
                int at = 2 + random.nextInt(text.length - 2);
                text[at] = random.nextBoolean() ? seed[random.nextInt(seed.length)] : (byte) random.nextInt();
            }
            JsonNode expected = judge(text);
            if (expected == null) {
                assertThrows(StillframeException.class, () -> JsonValues.fromClient(text, Limits.DEFAULT));
                assertThrows(MalformedException.class, () -> JsonValues.checkStored(text, Limits.DEFAULT));
            } else {
                assertEquals(expected, JACKSON.readTree(accepted(text)));
                accepted++;
            }
        }
        assertTrue(accepted > 200, accepted + " were accepted");
    }

    private static JsonNode judge(byte[] text) {
        try {
            return JACKSON.readTree(
                    UTF_8.newDecoder().decode(ByteBuffer.wrap(text)).toString());
        } catch (IOException notJson) {
            return null;
        }
    }

    private static String accepted(byte[] text) {
        byte[] value = JsonValues.fromClient(text, Limits.DEFAULT);
        JsonValues.checkStored(value, Limits.DEFAULT);
        return new String(value, UTF_8);
    }

    private static StillframeException refused(byte[] text) {
        assertThrows(MalformedException.class, () -> JsonValues.checkStored(text, SMALL));
        return assertThrows(StillframeException.class, () -> JsonValues.fromClient(text, SMALL));
    }
}
