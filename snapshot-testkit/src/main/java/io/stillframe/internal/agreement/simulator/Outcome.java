package io.stillframe.internal.agreement.simulator;

import java.util.Map;

/**
 * What came of a run. Messages and bytes are those that correct members sent to others.
 *
 * @param violations each broken property, with its first witness
 * @param decidedBy the round in which the last correct member decided
 * @param rounds the round in which the last correct member halted
 */
public record Outcome(
        Scenario scenario, Map<Property, String> violations, int decidedBy, int rounds, long messages, long bytes) {}
