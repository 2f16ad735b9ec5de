/** What the library's own algorithms need of the containers beyond their public API. */
package io.bcl4j.containers.bulk;
