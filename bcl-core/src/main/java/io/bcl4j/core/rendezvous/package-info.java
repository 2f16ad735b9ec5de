/**
 * How the ranks of a job find and watch each other: a star of TCP connections around a hub.
 *
 * <pre>
 *   Rendezvous -- TcpMembership -- Link  ==== Frames ====  Peer -- HubServer -- Hub -- Round
 *   `----------- in every rank --------'                   `-- in the launcher, or rank 0 --'
 * </pre>
 *
 * <p>A process connects once and keeps its connection until it exits, so the hub also learns of a
 * death between two calls of {@code Bcl.init()}. Each such call joins the next {@code Round}, which
 * has its own id and fails on its own.
 */
package io.bcl4j.core.rendezvous;
