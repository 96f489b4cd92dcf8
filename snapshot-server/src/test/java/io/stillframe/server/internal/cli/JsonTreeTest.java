package io.stillframe.server.internal.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class JsonTreeTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "",
                "{}",
                "{\"a\": [1, 4294967296, 123456789012345678901, 0.50, true, false, null, \"\\n\", [], {\"b\": {}}]}"
            })
    void readsWhatAMapperReads(String text) throws IOException {
        assertEquals(new ObjectMapper().readTree(text), JsonTree.read(text.getBytes(UTF_8)));
    }

    @ParameterizedTest
    @ValueSource(strings = {"[1,", "{\"a\":", "{\"a\": 1", "<html>"})
    void refusesWhatIsNotJson(String text) {
        assertThrows(JacksonException.class, () -> JsonTree.read(text.getBytes(UTF_8)));
    }
}
