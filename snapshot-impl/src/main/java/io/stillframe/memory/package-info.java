/** A whole cluster inside one JVM, for unit tests. Start at {@link io.stillframe.memory.InMemoryCluster}. */
package io.stillframe.memory;
