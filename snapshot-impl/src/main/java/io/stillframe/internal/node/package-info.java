/** Runs a member for real: gives the pure state machine a thread, a clock, a transport and a disk. */
package io.stillframe.internal.node;
