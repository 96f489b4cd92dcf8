package io.stillframe.server.internal.cli;

import io.stillframe.internal.storage.DraftFile;
import io.stillframe.internal.storage.DurableFiles;
import java.io.FilterOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;

/** The file that {@code --out} names. It holds the cluster's data, so only its owner may read it. */
final class OutputFile {
    interface Content<T> {
        T writeTo(OutputStream out) throws IOException;
    }

    private OutputFile() {}

    /** An earlier file of that name is replaced only once all the content is on the disk. */
    static <T> T write(Path file, Content<T> content) throws IOException {
        // A rename would replace a device or a pipe, and not write to it.
        if (Files.exists(file) && !Files.isRegularFile(file)) {
            throw new IOException(file + " is not an ordinary file: give --out a file's name");
        }
        Path target = Files.exists(file) ? file.toRealPath() : file;
        try (DraftFile draft = begin(target)) {
            T result = content.writeTo(new FilterOutputStream(draft.out()) {
                @Override
                public void write(byte[] bytes, int offset, int length) throws IOException {
                    try {
                        out.write(bytes, offset, length);
                    } catch (IOException e) {
                        throw cannotWrite(file, e);
                    }
                }
            });
            try {
                draft.finish();
            } catch (IOException e) {
                throw cannotWrite(file, e);
            }
            return result;
        }
    }

    private static DraftFile begin(Path target) throws IOException {
        try {
            return DraftFile.replacing(target, DurableFiles.mode(target, "rw-------"));
        } catch (IOException e) {
            throw cannotWrite(target, e);
        }
    }

    /** The cause may name the draft, which the user has never heard of. */
    private static IOException cannotWrite(Path file, IOException e) {
        String cause = CliText.cause(e);
        return new IOException(
                "cannot write " + file + ": "
                        + (e instanceof FileSystemException
                                ? cause.substring(cause.lastIndexOf(": ") + 1).strip()
                                : cause),
                e);
    }
}
