/** The backend for UCX. It has no API: the core finds it at run time. */
package io.bcl4j.ucx;
