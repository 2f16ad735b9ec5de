package io.bcl4j.mpi;

import io.bcl4j.testkit.BackendContract;

/** The POM names its set-ups, and {@code scripts/test-backends} the others. */
@NeedsMpi
class MpiContractTest extends BackendContract {}
