/** Turns stored bytes into UTF-8 text, and back. Start at {@link io.bcl4j.io.encoding.Encoding}. */
@NullMarked
package io.bcl4j.io.encoding;

import org.jspecify.annotations.NullMarked;
