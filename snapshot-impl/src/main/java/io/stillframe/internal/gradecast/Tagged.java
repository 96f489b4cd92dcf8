package io.stillframe.internal.gradecast;

/** A value and the member that proposed it, so that equal proposals still count as several. */
public record Tagged<T>(int proposer, T value) {}
