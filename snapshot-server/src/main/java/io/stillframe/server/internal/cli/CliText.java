package io.stillframe.server.internal.cli;

import io.stillframe.internal.json.Printable;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ExecutionException;

/** Formats paths and failures for a terminal or a log. */
public final class CliText {
    private CliText() {}

    /** A path as one word of a command that the reader may paste. */
    static String forShell(Path path) {
        String text = Printable.line(path.toString());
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
        return Printable.line(message.strip().replaceAll("\\s*\\R\\s*", " "));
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
