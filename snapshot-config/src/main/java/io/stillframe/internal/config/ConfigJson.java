package io.stillframe.internal.config;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.util.DefaultIndenter;
import com.fasterxml.jackson.core.util.DefaultPrettyPrinter;
import com.fasterxml.jackson.core.util.Separators;
import com.fasterxml.jackson.core.util.Separators.Spacing;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.fasterxml.jackson.databind.util.RawValue;
import java.io.UncheckedIOException;

/**
 * Writes the cluster file and the cards. The layout is the same on every platform and in every release, because
 * organisations compare their copies of the cluster file byte for byte.
 */
final class ConfigJson {
    private static final ObjectMapper MAPPER = new ObjectMapper();
    private static final Separators SEPARATORS =
            Separators.createDefaultInstance().withObjectFieldValueSpacing(Spacing.AFTER);
    private static final DefaultIndenter INDENTER = new DefaultIndenter("  ", "\n");

    private ConfigJson() {}

    static ObjectNode object() {
        return MAPPER.createObjectNode();
    }

    /** The text of a whole file. */
    static String file(ObjectNode root) {
        return write(
                        root,
                        new DefaultPrettyPrinter(SEPARATORS)
                                .withObjectIndenter(INDENTER)
                                .withArrayIndenter(INDENTER))
                + "\n";
    }

    /** An object that stays on one line in its file. */
    static RawValue oneLine(ObjectNode object) {
        return new RawValue(write(
                object,
                new DefaultPrettyPrinter(SEPARATORS.withObjectEntrySpacing(Spacing.AFTER))
                        .withObjectIndenter(DefaultPrettyPrinter.NopIndenter.instance)));
    }

    private static String write(ObjectNode object, DefaultPrettyPrinter layout) {
        try {
            return MAPPER.writer(layout).writeValueAsString(object);
        } catch (JsonProcessingException e) {
            throw new UncheckedIOException(e);
        }
    }
}
