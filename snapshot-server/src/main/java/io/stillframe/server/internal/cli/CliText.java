package io.stillframe.server.internal.cli;

import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;

/** Makes text that others chose fit for a terminal or a log. */
public final class CliText {
    private CliText() {}

    /** Escapes, as JSON does, whatever could move the cursor, break the line or turn the text around. */
    public static String printable(String text) {
        StringBuilder out = new StringBuilder(text.length());
        text.codePoints().forEach(c -> {
            if (steersTheTerminal(c)) {
                out.append(String.format("\\u%04x", c));
            } else {
                out.appendCodePoint(c);
            }
        });
        return out.toString();
    }

    private static boolean steersTheTerminal(int c) {
        boolean separatorOrBidi = (c >= 0x2028 && c <= 0x202e) || (c >= 0x2066 && c <= 0x2069);
        return Character.isISOControl(c) || separatorOrBidi || Character.getType(c) == Character.SURROGATE;
    }

    /** A path as one word of a command that the reader may paste. */
    static String forShell(Path path) {
        String text = printable(path.toString());
        return text.matches("[\\w./:@%+=,-]+") ? text : "'" + text.replace("'", "'\\''") + "'";
    }

    /** The cause of a failure, on one line. */
    public static String cause(Throwable failure) {
        Throwable inner = failure.getCause();
        if (inner != null && onlyWraps(failure, inner)) {
            return cause(inner);
        }
        String message = failure.getMessage();
        if (message == null) {
            return failure.toString();
        }
        // These name only the file, and leave the reason to their type.
        if (failure instanceof FileSystemException file && file.getReason() == null) {
            message += ": " + reason(file);
        }
        return printable(message.strip().replaceAll("\\s*\\R\\s*", " "));
    }

    private static boolean onlyWraps(Throwable failure, Throwable inner) {
        return failure instanceof CompletionException
                || failure instanceof ExecutionException
                || failure instanceof UncheckedIOException
                || failure.getMessage() == null
                || inner.toString().equals(failure.getMessage());
    }

    private static String reason(FileSystemException failure) {
        if (failure instanceof NoSuchFileException) {
            return "no such file or directory";
        } else if (failure instanceof AccessDeniedException) {
            return "permission denied";
        } else if (failure instanceof FileAlreadyExistsException) {
            return "already exists";
        } else if (failure instanceof NotDirectoryException) {
            return "not a directory";
        }
        return failure.getClass().getSimpleName();
    }
}
