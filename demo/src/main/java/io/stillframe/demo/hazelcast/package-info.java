/**
 * An example: members as verticles in the JVMs of a Vert.x application that Hazelcast clusters. {@code Warehouse} is the
 * part to copy.
 */
package io.stillframe.demo.hazelcast;
