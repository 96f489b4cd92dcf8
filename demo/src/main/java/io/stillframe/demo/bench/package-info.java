/** {@code stillframe bench}: a lean load generator, and the scenarios that drive a local cluster with it. */
package io.stillframe.demo.bench;
