/**
 * What a cluster keeps on disk besides its data: the public cluster file, and each member's card and secrets.
 *
 * <pre>
 * cluster.json           public, and the same for all members
 * member-0.card.json     public: made by keygen, to give to the other members
 * member-0/              owner-only
 *   member.key           signs stamps, authenticates frames, and identifies the member in the bus's TLS
 *   read-write.token     for HTTP clients
 *   read-only.token
 *   http.crt, http.key   for HTTPS
 *   data/
 * </pre>
 */
package io.stillframe.internal.config;
