package io.stillframe.internal.simulation;

/** A broken promise, which ends the run. */
final class Failure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    Failure(String what) {
        super(what);
    }
}
