package io.stillframe.internal.json;

import java.util.Locale;

/** How an enum constant is written in JSON, on the command line and in messages. */
public final class Spelling {
    private Spelling() {}

    /** Such as {@code no-space} for {@code NO_SPACE}. */
    public static String of(Enum<?> constant) {
        return ofName(constant.name());
    }

    /** The same, from the constant's name in Java. */
    public static String ofName(String name) {
        return name.toLowerCase(Locale.ROOT).replace('_', '-');
    }
}
