/** The backend for shared memory. It has no API: the core finds it at run time. */
package io.bcl4j.shm;
