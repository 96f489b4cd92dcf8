package io.stillframe.internal.config;

import io.stillframe.internal.json.Printable;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Something that the operator must fix before a member can start. The message is one line, and safe to print. */
public final class StartupException extends RuntimeException {
    private static final long serialVersionUID = 1L;
    private static final Pattern UNPRINTABLE = Pattern.compile("[\\p{Cc}\\p{Cf}\\p{Zl}\\p{Zp}]");

    public StartupException(String message) {
        this(message, null);
    }

    /** A message may quote an untrusted card, so control characters are escaped. Letters, as in a path, are kept. */
    public StartupException(String message, @Nullable Throwable cause) {
        super(UNPRINTABLE.matcher(message).replaceAll(found -> escape(found.group())), cause);
    }

    static StartupException cannot(String verb, Path file, IOException cause) {
        return new StartupException("cannot " + verb + " " + file + ": " + reason(cause), cause);
    }

    private static String escape(String character) {
        return Matcher.quoteReplacement(Printable.of(character).toLowerCase(Locale.ROOT));
    }

    private static @Nullable String reason(IOException cause) {
        if (cause instanceof NoSuchFileException) {
            return "no such file";
        } else if (cause instanceof AccessDeniedException) {
            return "permission denied";
        } else if (cause instanceof FileAlreadyExistsException existing) {
            return existing.getFile() + " already exists";
        }
        return cause instanceof FileSystemException named ? named.getReason() : cause.getMessage();
    }
}
