/** {@code stillframe bench}: a lightweight load generator, and the scenarios that drive a local cluster with it. */
package io.stillframe.demo.bench;
