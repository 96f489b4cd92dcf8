/**
 * An example that uses only the public API. Banks pay each other, and each publishes the running totals that it has
 * sent and received. An auditor checks that no money arrives before it has left, which needs a snapshot: totals that
 * are each true, but read at different moments, can show money that was received but not sent.
 */
package io.stillframe.demo.ledger;
