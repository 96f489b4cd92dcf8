package io.stillframe.internal.state;

/** Proof that a member lied: two states signed with one timestamp. */
public record Equivocation(Stamp first, Stamp second) {}
