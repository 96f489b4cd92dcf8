/** {@code stillframe campaign}: faults against real processes under load, and a check of all that clients were told. */
package io.stillframe.demo.campaign;
