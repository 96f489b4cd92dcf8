package io.stillframe.internal.safety;

import io.stillframe.internal.state.Stamp;

/** Proof that a member lied: two states signed with one timestamp. */
public record Equivocation(Stamp first, Stamp second) {}
