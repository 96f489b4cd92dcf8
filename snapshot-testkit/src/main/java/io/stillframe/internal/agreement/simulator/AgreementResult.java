package io.stillframe.internal.agreement.simulator;

import java.util.Map;

/**
 * The result of a run. Messages and bytes are those that correct members sent to others.
 *
 * @param violations each broken property, with a description of its first violation
 * @param decidedBy the round in which the last correct member decided
 * @param rounds the round in which the last correct member halted
 */
public record AgreementResult(
        AgreementScenario scenario,
        Map<Property, String> violations,
        int decidedBy,
        int rounds,
        long messages,
        long bytes) {}
