package io.stillframe.internal.simulation;

/** A broken promise, which ends the run. */
final class SimulationFailure extends RuntimeException {
    private static final long serialVersionUID = 1L;

    SimulationFailure(String what) {
        super(what);
    }
}
