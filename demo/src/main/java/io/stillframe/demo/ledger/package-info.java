/**
 * A real use, on the public API alone. Banks pay each other, and each publishes the running totals that it has sent and
 * received. An auditor checks that no money arrives before it has left, which takes a snapshot: totals that are each
 * true, but read at different moments, show money from nowhere.
 */
package io.stillframe.demo.ledger;
