/**
 * Runs JUnit tests on several ranks, and on backends that expose or count what shared memory hides.
 * Start at {@link io.bcl4j.testkit.RankTest}. Nothing here is collective.
 */
package io.bcl4j.testkit;
