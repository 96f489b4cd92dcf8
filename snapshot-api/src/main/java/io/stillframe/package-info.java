/**
 * Atomic snapshot objects for members that do not trust each other. Start at {@link io.stillframe.Stillframe}.
 *
 * <p>An <em>object</em> has a name and one <em>segment</em> for each member. A member writes only its own segment, and
 * a <em>scan</em> reads all of them as they were at one instant.
 */
package io.stillframe;
