package io.stillframe.internal.wire;

/** Bytes that no correct member would have written. */
public final class MalformedException extends RuntimeException {
    private static final long serialVersionUID = 1L;

    public MalformedException(String message) {
        // No stack trace: a liar decides how often this is thrown.
        super(message, null, false, false);
    }
}
