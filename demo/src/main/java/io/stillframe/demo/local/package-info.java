/** Clusters of real processes on loopback, which can be killed, paused, cut off, wiped and made to lie. */
package io.stillframe.demo.local;
