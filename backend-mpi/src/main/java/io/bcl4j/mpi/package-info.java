/** The backend for a native MPI library. It has no API: the core finds it at run time. */
package io.bcl4j.mpi;
