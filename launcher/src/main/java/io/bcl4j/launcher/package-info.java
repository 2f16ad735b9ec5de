/** The {@code bcl} command. It has no API but its command line. */
package io.bcl4j.launcher;
