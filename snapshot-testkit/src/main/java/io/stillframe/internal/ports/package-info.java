/** Ports on loopback for the clusters that tests and demos start. */
package io.stillframe.internal.ports;
