/**
 * Runs one agreement in lock step against liars that collude, read the correct members' state, and see each round's
 * messages before they send their own. A {@link io.stillframe.internal.agreement.simulator.AgreementScenario} fixes a
 * run completely. Start at {@code AgreementSimulator}, then {@code ClaimDelivery}.
 */
package io.stillframe.internal.agreement.simulator;
