/** Fair shares: how much work each peer may cause while other members have clients waiting. */
package io.stillframe.internal.shares;
