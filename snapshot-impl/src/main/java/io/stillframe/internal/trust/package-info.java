/** Who the members are, what they have agreed on beforehand, and the keys that prove who said what. */
package io.stillframe.internal.trust;
